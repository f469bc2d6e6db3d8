import { homedir } from "node:os";
import { resolve } from "node:path";
import { within } from "../core/deadline.ts";
import { decodeText } from "../core/encoding.ts";
import { RelayError } from "../core/errors.ts";
import { isRecord, parseJson } from "../core/json.ts";
import { SECOND } from "../core/time.ts";
import type { Environment } from "../core/variables.ts";

export interface HookInput {
  cwd: string;
  transcriptPath: string | undefined;
}

/** What Claude Code writes to a hook's stdin. Run by hand, with nothing there, it is about the current folder. */
export async function readHookInput(env: Environment): Promise<HookInput> {
  const bytes = process.stdin.isTTY ? new Uint8Array() : await within(3 * SECOND, Bun.stdin.bytes());
  const input = parseJson(decodeText(bytes).text.trim() || "{}", "The hook's input");
  if (!isRecord(input)) throw new RelayError("INVALID_INPUT", "The hook's input must be a JSON object.");
  const pathIn = (value: unknown, from: string) =>
    typeof value === "string" && value
      ? resolve(
          from,
          value.replace(/^~(?=\/)/, () => env.HOME || homedir()),
        )
      : undefined;
  const cwd = pathIn(input.cwd, ".") ?? process.cwd();
  return { cwd, transcriptPath: pathIn(input.transcript_path, cwd) };
}
