import { existsSync, realpathSync } from "node:fs";
import { mkdir, rename, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { decodeText } from "../core/encoding.ts";
import { RelayError } from "../core/errors.ts";
import { isRecord, parseJson } from "../core/json.ts";

/** Timeouts are in seconds, and longer than the hooks allow themselves. */
const HOOKS = [
  { event: "SessionStart", verb: "start", timeout: 15 },
  { event: "PreCompact", verb: "save", timeout: 30 },
  { event: "SessionEnd", verb: "save", timeout: 30 },
];

/** Merges Relay's hooks into DIR/.claude/settings.json, and returns what to tell the person. */
export async function installClaudeHooks(dir: string): Promise<string> {
  const path = join(dir, ".claude", "settings.json");
  const text = existsSync(path) ? decodeText(await Bun.file(path).bytes()).text : "";
  const malformed = (what: string) =>
    new RelayError("INVALID_INPUT", `In ${path}, ${what}. Mend it and run this again.`);

  const settings = text.trim() === "" ? {} : parseJson(text, path);
  if (!isRecord(settings)) throw malformed("the settings are not a JSON object");
  const hooks = settings.hooks ?? {};
  if (!isRecord(hooks)) throw malformed("hooks is not a JSON object");

  let added = 0;
  for (const { event, verb, timeout } of HOOKS) {
    const groups = hooks[event] ?? [];
    if (!Array.isArray(groups)) throw malformed(`hooks.${event} is not a list`);
    if (new RegExp(`relay[^"]*(?:\\\\")? hook ${verb}\\b`).test(JSON.stringify(groups))) continue;
    hooks[event] = [...groups, { hooks: [{ type: "command", command: `${relayCommand()} hook ${verb}`, timeout }] }];
    added++;
  }
  if (added === 0) return "The Claude Code hooks are already in .claude/settings.json.";

  const merged = `${JSON.stringify({ ...settings, hooks }, null, /^[ \t]+(?=")/m.exec(text)?.[0] ?? 2)}\n`;
  await replaceFile(path, text.includes("\r\n") ? merged.replaceAll("\n", "\r\n") : merged);
  return "Added hooks to .claude/settings.json: Claude Code's conversations here are now saved to your notebook, without tool output and with well-known secrets masked.";
}

/** The bare name if it can be found, since the settings file is often shared with a team. */
function relayCommand(): string {
  if (Bun.which("relay")) return "relay";
  const path = Bun.isStandaloneExecutable ? process.execPath : join(import.meta.dir, "../bin/relay");
  return /^[\w/.@+-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

async function replaceFile(path: string, text: string): Promise<void> {
  const target = existsSync(path) ? realpathSync(path) : path;
  const draft = `${target}.${process.pid}`;
  await mkdir(dirname(target), { recursive: true });
  await writeFile(draft, text, { mode: (await stat(target).catch(() => undefined))?.mode, flush: true });
  await rename(draft, target);
}
