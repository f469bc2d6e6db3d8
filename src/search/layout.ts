import { sha256 } from "../core/crypto.ts";

/** What opens a token in the `tags` column. No text yields a token that starts with one of these. */
export const TAG = {
  scope: "~",
  /** A part of an identifier. */
  part: "^",
  inTitle: "!",
  repeated: "%",
} as const;

export const scopeTag = (scope: string) => TAG.scope + sha256(scope).slice(0, 24);

/** A rowid is the document's key and then its size class, so a list of matches tells their lengths for nothing. */
export const SIZE_CLASSES = 32;

export function rowidOf(key: number, wordCount: number): number {
  return key * SIZE_CLASSES + Math.min(SIZE_CLASSES - 1, Math.floor(2 * Math.log2(1 + wordCount)));
}

export const keyOf = (rowid: number) => Math.floor(rowid / SIZE_CLASSES);
export const sizeClassOf = (rowid: number) => rowid % SIZE_CLASSES;

/** Words get their trigrams a batch at a time. Those of the unfinished batch are few enough to read through. */
export const TRIGRAM_BATCH = 256;
export const UNFINISHED_BATCH = `(SELECT max(key) / ${TRIGRAM_BATCH} * ${TRIGRAM_BATCH} FROM search_words)`;

/** An FTS5 phrase. Tokens never hold a quote. */
export const phrase = (tokens: readonly string[]) => `"${tokens.join(" ")}"`;
export const anyOf = (expressions: readonly string[]) => `(${expressions.join(" OR ")})`;
export const anyToken = (tokens: readonly string[]) => anyOf(tokens.map((token) => phrase([token])));
