export type StoredText = string | Uint8Array;

const ALTERED_BY_SQLITE = /^[\ufeff\ufffe]|[\0\ufffe\uffff]/;

/** Text as SQLite text where that comes back exactly, and otherwise as its UTF-16 bytes. */
export function pack(text: string): StoredText {
  return text.isWellFormed() && !ALTERED_BY_SQLITE.test(text) ? text : Buffer.from(text, "utf16le");
}

export function unpack(stored: StoredText): string {
  return typeof stored === "string" ? stored : Buffer.from(stored).toString("utf16le");
}
