export { installClaudeHooks } from "./install.ts";
export { saveSession } from "./save.ts";
export { openingContext } from "./start.ts";
