import { isUtf8 } from "node:buffer";
import { createWriteStream } from "node:fs";
import { mkdtemp, rm, stat } from "node:fs/promises";
import { basename, extname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { MEGABYTE } from "../core/body.ts";
import { RelayError, systemCode } from "../core/errors.ts";
import { cannotRead, fileOnDisk, filesUnder, type Source } from "./files/source.ts";
import { looksBinary, narrowed, type Peeked, peek, toText } from "./files/text.ts";
import { type Allowance, allowanceFor, filesInZip, isZip } from "./files/zip.ts";
import { timeOf } from "./formats/loose.ts";
import { readNote } from "./formats/notes.ts";
import { READABLE_COPY_MARK } from "./formats/relay.ts";
import { isSqlite, opensInPlace, readSqlite } from "./formats/sqlite.ts";
import { readJson, UNKNOWN_FORMAT } from "./read-json.ts";
import type { ImportRecord } from "./records.ts";
import type { Remarks } from "./report.ts";

const MAX_NOTE_BYTES = 10 * MEGABYTE;
const MAX_ZIP_DEPTH = 3;

const NOTE = /^\.(md|markdown|mdown|mdx|txt|text)$/i;
const JSON_FILE = /^\.(json|jsonl|ndjson)$/i;
const CONTAINER = /^\.(zip|db|sqlite3?)$/i;
/** How ChatGPT names the files that were sent to it. */
const UPLOADED = /^file[-_][A-Za-z\d]{20,}/;
const EXPORT_KEY = /^\s*\[?\s*\{\s*".*"(mapping|chat_messages|parentUuid|sessionId|source_label)"\s*:/s;

export interface Reading extends Remarks {
  /** Where to put what must be unpacked before it can be read. */
  scratch: string;
  now: number;
  /** Called with the share of the whole that has been read, from 0 to 1. */
  advance(share: number): void;
}

/** Where a file stands: its stretch of the progress, and the zips around it. */
interface Place {
  from: number;
  to: number;
  zips: number;
  allowance?: Allowance;
}

export interface Input {
  path: string;
  /** For an upload: what the file was called, and when it was last changed. */
  name?: string;
  modifiedAt?: number;
}

/** The records in a file, a zip or a folder. */
export async function* readPath({ path, name, modifiedAt }: Input, reading: Reading): AsyncGenerator<ImportRecord> {
  const facts = await stat(path).catch((error) => {
    throw new RelayError(
      systemCode(error) === "ENOENT" ? "NOT_FOUND" : "INVALID_INPUT",
      `${path}: ${cannotRead(error)}.`,
    );
  });
  const whole = { from: 0, to: 1, zips: 0 };
  if (facts.isDirectory()) return yield* readMany(await Array.fromAsync(filesUnder(path, reading)), whole, reading);
  if (!facts.isFile()) throw new RelayError("INVALID_INPUT", `${path} is a pipe or a device. Save it as a file first.`);
  yield* readFile(fileOnDisk(path, name ?? basename(path), facts.size, modifiedAt ?? facts.mtimeMs), whole, reading);
}

/** Among many files, the name decides which are opened, and then the shape decides how they are read. */
async function* readMany(files: Source[], place: Place, reading: Reading): AsyncGenerator<ImportRecord> {
  const wanted = files.filter(({ name }) => {
    const isWanted =
      [NOTE, JSON_FILE, CONTAINER].some((kind) => kind.test(extname(name))) && !UPLOADED.test(basename(name));
    if (!isWanted) reading.skip(name, "not a conversation or a note");
    return isWanted;
  });
  const total = wanted.reduce((sum, { size }) => sum + size, 0);
  place.allowance?.check(total);
  let { from } = place;
  for (const file of wanted) {
    const to = from + ((place.to - place.from) * file.size) / (total || 1);
    yield* readFile(file, { ...place, from, to }, reading);
    from = to;
  }
}

async function* readFile(source: Source, place: Place, reading: Reading): AsyncGenerator<ImportRecord> {
  const file = { ...source, modifiedAt: timeOf(source.modifiedAt) ?? reading.now };
  let done = 0;
  let isText = false;
  async function* counting() {
    for await (const chunk of file.chunks()) {
      yield chunk;
      done += chunk.length;
      // A zip's progress is that of the files in it.
      if (isText) reading.advance(place.from + (place.to - place.from) * Math.min(1, done / file.size));
    }
  }
  const stream = counting();
  try {
    const bytes = await peek(stream);
    isText = !isZip(bytes.head) && !isSqlite(bytes.head);
    if (isText) yield* readText(file, await peek(narrowed(bytes)), reading);
    else yield* readContainer(file, bytes, place, reading);
    reading.advance(place.to);
  } catch (error) {
    if (!["EACCES", "ENOENT", "EIO"].includes(systemCode(error))) throw error;
    reading.damage(file.name, cannotRead(error));
  } finally {
    await stream.return();
  }
}

/** A zip and a database are read out of order, so one that is inside a zip is copied out first. */
async function* readContainer(file: Source, { head, chunks }: Peeked, place: Place, reading: Reading) {
  if (isZip(head) && place.zips >= MAX_ZIP_DEPTH) return reading.skip(file.name, `inside ${MAX_ZIP_DEPTH} other zips`);
  const inPlace = file.path && (isZip(head) || opensInPlace(file.path)) ? file.path : undefined;
  const folder = inPlace ? undefined : await mkdtemp(join(reading.scratch, "relay-unpacked-"));
  const path = inPlace ?? `${folder}/file`;
  try {
    if (folder) await pipeline(chunks, createWriteStream(path));
    if (isSqlite(head)) return yield* readSqlite(path, file.name, reading);
    const allowance = place.allowance ?? allowanceFor(file);
    const files = await filesInZip(file, path, reading, allowance);
    yield* readMany(files, { ...place, zips: place.zips + 1, allowance }, reading);
  } finally {
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}

async function* readText(file: Source, text: Peeked, reading: Reading): AsyncGenerator<ImportRecord> {
  const extension = extname(file.name);
  const start = toText(text.head);
  const skip = (why: string) => reading.skip(file.name, why);
  if (text.head.length === 0) return skip("empty");
  const isJson = NOTE.test(extension) ? EXPORT_KEY.test(start) : /^\s*(\[\s*)?\{\s*"/.test(start);
  if (!isJson && looksBinary(start)) return skip(UNKNOWN_FORMAT);
  if (isJson || JSON_FILE.test(extension)) return yield* readJson(file, text, reading);
  if (extension && !NOTE.test(extension)) return skip(UNKNOWN_FORMAT);
  if (start.startsWith(READABLE_COPY_MARK)) return skip("a readable copy of what is in entries.jsonl");

  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of text.chunks) {
    size += chunk.length;
    if (size > MAX_NOTE_BYTES) return skip(`over ${MAX_NOTE_BYTES / MEGABYTE} MB, the limit for a note`);
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  const note = readNote(file, toText(bytes));
  if (note.text.trim() === "") return skip("empty");
  if (!isUtf8(bytes)) reading.guess(file.name);
  yield note;
}
