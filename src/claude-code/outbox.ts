import { mkdir, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { type Client, remoteOf } from "../client/mod.ts";
import { sha256 } from "../core/crypto.ts";
import { RelayError, systemCode } from "../core/errors.ts";
import { parseJson } from "../core/json.ts";
import type { Environment } from "../core/variables.ts";
import type { ImportRecord } from "../imports/mod.ts";

/** Each Relay has its own, so that what was meant for one never goes to another. */
export function outboxOf(env: Environment): string {
  const destination = remoteOf(env)?.url ?? `${env.RELAY_DATA_DIR} ${env.RELAY_DB_PATH}`;
  const state = env.XDG_STATE_HOME || join(env.HOME || homedir(), ".local/state");
  return join(state, "relay", "outbox", sha256(destination).slice(0, 16));
}

export async function keep(outbox: string, records: ImportRecord[]): Promise<void> {
  const path = join(outbox, Bun.randomUUIDv7());
  await mkdir(outbox, { recursive: true, mode: 0o700 });
  await writeFile(path, JSON.stringify(records), { mode: 0o600, flush: true });
  await rename(path, `${path}.json`);
}

export async function waitingIn(outbox: string): Promise<string[]> {
  const names = await readdir(outbox).catch(() => []);
  return names
    .filter((name) => name.endsWith(".json"))
    .sort()
    .map((name) => join(outbox, name));
}

/** Sends what is waiting, oldest first. The server drops what it has, so two hooks may send the same file. */
export async function sendWaiting(outbox: string, client: Client, warn: (text: string) => void): Promise<void> {
  for (const path of await waitingIn(outbox)) {
    try {
      await client.call("POST /import/records", { records: parseJson(await readFile(path, "utf8"), path) });
      await rm(path, { force: true });
    } catch (error) {
      if (systemCode(error) === "ENOENT") continue;
      if (!(error instanceof RelayError) || ![400, 413].includes(error.status)) throw error;
      // Sending it again would not help, and it must not hold up the rest.
      await rename(path, `${path}.refused`);
      warn(`${error.message} It is set aside as ${path}.refused.`);
    }
  }
}
