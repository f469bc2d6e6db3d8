import { mkdir, mkdtemp, open, readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { MEGABYTE } from "../core/body.ts";
import type { Context } from "../core/context.ts";
import { freeBytes } from "../core/disk.ts";
import { RelayError, systemCode } from "../core/errors.ts";
import { DAY } from "../core/time.ts";
import { size } from "../core/words.ts";

export const MAX_UPLOAD_BYTES = 4096 * MEGABYTE;

const rootOf = ({ settings }: Context) => join(settings.dataDir, "uploads");

export async function makeUploadFolder(ctx: Context): Promise<string> {
  await mkdir(rootOf(ctx), { recursive: true, mode: 0o700 });
  return await mkdtemp(`${rootOf(ctx)}/`);
}

export const removeFolder = (folder: string) => rm(folder, { recursive: true, force: true });

/** Writes the body to disk as it arrives. A zip can be read only from its end. */
export async function receive(request: Request, folder: string): Promise<string> {
  const tooLarge = () =>
    new RelayError(
      "PAYLOAD_TOO_LARGE",
      `The file is over ${size(MAX_UPLOAD_BYTES)}. Give it to relay import, which sends only the text.`,
      { limit: MAX_UPLOAD_BYTES },
    );
  const declared = Number(request.headers.get("content-length"));
  if (declared > MAX_UPLOAD_BYTES) throw tooLarge();
  if (declared * 2 > freeBytes(folder)) {
    throw new RelayError("STORAGE_FULL", "The server's disk has no room for this file. Free space and try again.");
  }

  const path = join(folder, "upload");
  await using file = await open(path, "w", 0o600);
  let received = 0;
  try {
    for await (const chunk of request.body ?? []) {
      received += chunk.length;
      if (received > MAX_UPLOAD_BYTES) break;
      await file.appendFile(chunk);
    }
  } catch (error) {
    if (systemCode(error) === "ENOSPC") throw error;
    throw new RelayError("INVALID_INPUT", "The connection closed before the whole file arrived.");
  }
  if (received > MAX_UPLOAD_BYTES) throw tooLarge();
  return path;
}

/** Removes what a killed process left. */
export async function removeOldUploads(ctx: Context): Promise<void> {
  for (const name of await readdir(rootOf(ctx)).catch(() => [])) {
    const folder = join(rootOf(ctx), name);
    const facts = await stat(folder).catch(() => undefined);
    if (facts && facts.mtimeMs < ctx.clock() - DAY) await removeFolder(folder);
  }
}
