export { writeConfig } from "./config-file.ts";
export { addToMcpJson } from "./mcp-json.ts";
export { installPostCommit } from "./post-commit.ts";
