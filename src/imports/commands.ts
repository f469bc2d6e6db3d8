// What commands use. It stands apart from mod.ts so that a server never loads the readers on its main thread.
export { exportToFolder } from "./export/folder.ts";
export { oneLine } from "./formats/prose.ts";
export { readTranscript } from "./read-transcript.ts";
export type { ImportRecord, Tally } from "./records.ts";
export { describeReport } from "./report.ts";
export { runImport } from "./run.ts";
