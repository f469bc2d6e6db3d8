import { createWriteStream } from "node:fs";
import { mkdir, mkdtemp, readdir, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { Actor } from "../../core/actor.ts";
import type { Context } from "../../core/context.ts";
import { messageOf, RelayError } from "../../core/errors.ts";
import { fileOnDisk } from "../files/source.ts";
import { filesInZip } from "../files/zip.ts";
import { type ExportFile, exportFiles } from "./files.ts";

const PARTS = ["markdown", "chat.jsonl", "import-history.jsonl", "entries.jsonl"];
const EXPORT_NAME = /^(?:(?:entries|chat|import-history)\.jsonl|markdown\/[^/]+\.md)$/;

/** A data directory, or a way to ask a remote Relay for its zip. */
type Origin = { ctx: Context; actor: Actor } | (() => Promise<Response>);

interface Exported {
  entries: number;
  topics: number;
  /** Undefined if the credential may not read chat. */
  messages: number | undefined;
}

/** Writes an export into a folder. An earlier export there is replaced, but only once the new one is whole. */
export async function exportToFolder(origin: Origin, folder: string): Promise<Exported> {
  const present = await prepare(folder);
  const draft = await mkdtemp(join(folder, ".unfinished-"));
  try {
    const files =
      typeof origin === "function" ? await unzip(await origin(), draft) : exportFiles(origin.ctx, origin.actor);
    const lines = new Map<string, number>();
    for (const file of files) lines.set(file.name, await write(file, draft));

    const written = await readdir(draft);
    for (const part of PARTS) {
      if (present.includes(part)) await rename(join(folder, part), join(draft, `old-${part}`));
      if (written.includes(part)) await rename(join(draft, part), join(folder, part));
    }
    const topics = [...lines.keys()].filter((name) => name.endsWith(".md")).length;
    return { entries: lines.get("entries.jsonl") ?? 0, topics, messages: lines.get("chat.jsonl") };
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

async function prepare(folder: string): Promise<string[]> {
  const present = await mkdir(folder, { recursive: true, mode: 0o700 })
    .then(() => readdir(folder))
    .catch((error) => {
      throw new RelayError("INVALID_INPUT", `Cannot use ${folder} as a folder (${messageOf(error)}).`);
    });
  const inTheWay = PARTS.find((part) => present.includes(part));
  if (inTheWay && !present.includes("import-history.jsonl")) {
    throw new RelayError("CONFLICT", `${join(folder, inTheWay)} is not from an earlier export. Choose another folder.`);
  }
  return present;
}

async function unzip(response: Response, draft: string): Promise<ExportFile[]> {
  const broken = (cause: string): never => {
    throw new RelayError(
      "UPSTREAM_FAILED",
      `The export from ${response.url} is not whole (${cause}). Its log may say why.`,
    );
  };
  const path = join(draft, "download.zip");
  await pipeline(response.body ?? [], createWriteStream(path)).catch((error) => broken(messageOf(error)));
  const files = await filesInZip(fileOnDisk(path, "", 0, 0), path, { damage: (_, what) => broken(what) });
  // The names come from the server, and must not lead out of the folder.
  return files
    .filter(({ name }) => EXPORT_NAME.test(name.slice(1)))
    .map(({ name, chunks }) => ({ name: name.slice(1), chunks: chunks() }));
}

/** Returns the number of lines. */
async function write({ name, chunks }: ExportFile, folder: string): Promise<number> {
  let lines = 0;
  async function* counting() {
    for await (const chunk of chunks) {
      for (let at = chunk.indexOf("\n"); at !== -1; at = chunk.indexOf("\n", at + 1)) lines++;
      yield chunk;
    }
  }
  await mkdir(dirname(join(folder, name)), { recursive: true, mode: 0o700 });
  await pipeline(counting(), createWriteStream(join(folder, name), { mode: 0o600, flush: name.endsWith(".jsonl") }));
  return lines;
}
