/** Merges Relay's hooks into DIR/.claude/settings.json, and returns what to tell the person. */
export async function installClaudeHooks(_dir: string): Promise<string> {
  return "";
}
