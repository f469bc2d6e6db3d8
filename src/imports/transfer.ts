export { exportToFolder } from "./export/folder.ts";
export { readTranscript } from "./read-transcript.ts";
export { runImport } from "./run.ts";
