import type { Tx } from "../../core/sql.ts";
import { indexDocument, removeDocument } from "../../search/mod.ts";
import type { MessageRow } from "./messages.ts";

export function indexMessage(tx: Tx, { key, roomId, channelId }: MessageRow, text: string): void {
  indexDocument(tx, { kind: "chat", key, scopes: [channelId ?? roomId], text });
}

export function unindexMessage(tx: Tx, { key }: MessageRow): void {
  removeDocument(tx, "chat", key);
}
