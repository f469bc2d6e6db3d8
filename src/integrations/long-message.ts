import { ensureThread, MAX_CONTENT_LENGTH, type MessageRow, type Place, postMessage } from "../chat/mod.ts";
import { RelayError } from "../core/errors.ts";
import type { Tx } from "../core/sql.ts";

const FENCE = /^(`{3,20}|~{3,20})[^`]{0,40}$/;
// Leaves room to close a code block at the end of a part.
const ROOM = MAX_CONTENT_LENGTH - 21;
const LINE_PIECES = /[^\n]{0,3900}(?:\n|$)|[^\n]{1,3900} |[^\n]{1,3899}(?![\udc00-\udfff])/g;

/** Cuts Markdown into messages: between lines where it can, closing and reopening a code block that a cut falls in. */
export function splitMessage(content: string): string[] {
  if (content.length <= MAX_CONTENT_LENGTH) return [content];
  const parts: string[] = [];
  let part = "";
  let open: RegExpExecArray | undefined;
  for (const [piece] of content.matchAll(LINE_PIECES)) {
    if (part.length + piece.length > ROOM) {
      parts.push(`${part.trimEnd()}\n${open?.[1] ?? ""}`);
      part = open ? `${open[0]}\n` : "";
    }
    part += piece;
    const fence = FENCE.exec(piece.trim());
    if (fence && !open) open = fence;
    else if (fence && fence[0] === fence[1] && fence[0].startsWith(open?.[1] ?? "")) open = undefined;
  }
  return [...parts, part].map((text) => text.trim()).filter(Boolean);
}

interface LongMessage extends Place {
  threadId: string | null;
  authorId: string;
  via: string | null;
  content: string;
}

/** A program cannot shorten what it sent, so what does not fit one message goes on in its thread. */
export function postLongMessage(tx: Tx, message: LongMessage, now: number): MessageRow {
  const [content, ...rest] = splitMessage(message.content.trim().toWellFormed());
  if (!content) throw new RelayError("INVALID_INPUT", "The message has no text.");
  const first = postMessage(tx, { ...message, content, clientMsgId: null }, now);
  for (const content of rest) {
    postMessage(tx, { ...message, threadId: ensureThread(tx, first, now).id, content, clientMsgId: null }, now);
  }
  return first;
}
