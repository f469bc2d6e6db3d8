import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { installClaudeHooks } from "../../src/claude-code/mod.ts";
import { folderOf } from "../imports/support.ts";
import { tempDir } from "../support/cleanup.ts";

const SETTINGS = ".claude/settings.json";
const settingsIn = (folder) => readFileSync(join(folder, SETTINGS), "utf8");
const ours = (verb, timeout) => ({
  hooks: [{ type: "command", command: expect.stringMatching(`relay'? hook ${verb}$`), timeout }],
});

test("installs the three hooks, with time to finish", async () => {
  const folder = tempDir();
  await installClaudeHooks(folder);
  expect(JSON.parse(settingsIn(folder))).toEqual({
    hooks: { SessionStart: [ours("start", 15)], PreCompact: [ours("save", 30)], SessionEnd: [ours("save", 30)] },
  });
});

test("keeps what is there, with its layout, and changes nothing the second time", async () => {
  const running = (command) => ({ matcher: "", hooks: [{ type: "command", command }] });
  const hooks = {
    SessionEnd: [running("notify")],
    PreCompact: [running('"/my tools/relay" hook save')],
    Stop: [running("lint")],
  };
  const before = { permissions: { allow: ["Bash(ls)"] }, hooks };
  const folder = folderOf({ [SETTINGS]: `\ufeff${JSON.stringify(before, null, "\t").replaceAll("\n", "\r\n")}` });
  await installClaudeHooks(folder);
  const merged = settingsIn(folder);
  expect(JSON.parse(merged)).toEqual({
    ...before,
    hooks: { ...hooks, SessionStart: [ours("start", 15)], SessionEnd: [running("notify"), ours("save", 30)] },
  });
  expect(merged).toStartWith('{\r\n\t"permissions"');
  expect(await installClaudeHooks(folder)).toContain("already");
  expect(settingsIn(folder)).toBe(merged);
});

test.each(["{oops", "[]", '{"hooks": []}', '{"hooks": {"SessionEnd": {}}}'])(
  "leaves %s as it is, and names the file",
  async (text) => {
    const folder = folderOf({ [SETTINGS]: text });
    await expect(installClaudeHooks(folder)).rejects.toThrow(SETTINGS);
    expect(settingsIn(folder)).toBe(text);
  },
);
