import { type Message, ROOM_WIDE } from "../../chat/mod.ts";
import { RelayError } from "../../core/errors.ts";
import type { Visit } from "./visit.ts";

export const PAGE_SIZE = 40;
/** Keeps a first load small when every message is as long as a message can be. */
const PAGE_BYTES = 24_000;
const END = { createdAt: "9999-01-01T00:00:00.000Z", id: "~" };

export type Position = Pick<Message, "createdAt" | "id">;

/** A channel's messages or, given the message that heads a thread, its replies. */
export type Source = { channelId: string | null } | { head: Message };

/** Consecutive messages, and whether more lie on either side. */
export interface Stretch {
  messages: Message[];
  hasOlder: boolean;
  hasNewer: boolean;
}

export async function stretchBefore(visit: Visit, source: Source, at: Position = END): Promise<Stretch> {
  const { messages, hasMore } = await readable(visit, source, { beforeCreatedAt: at.createdAt, beforeId: at.id });
  const kept = thatFit(messages.toReversed()).reverse();
  return { messages: kept, hasOlder: hasMore || kept.length < messages.length, hasNewer: at !== END };
}

export async function stretchAfter(visit: Visit, source: Source, at: Position): Promise<Stretch> {
  const { messages, hasMore } = await readable(visit, source, { afterCreatedAt: at.createdAt, afterId: at.id });
  const kept = thatFit(messages);
  return { messages: kept, hasOlder: true, hasNewer: hasMore || kept.length < messages.length };
}

/** The latest messages or, given a position, those on both sides of it. */
export async function openingStretch(visit: Visit, source: Source, around?: Position): Promise<Stretch> {
  try {
    if (!around) return await stretchBefore(visit, source);
    // A cursor leaves its own message out, so this one lies just past it.
    const older = await stretchBefore(visit, source, { createdAt: around.createdAt, id: `${around.id}~` });
    const newer = await stretchAfter(visit, source, around);
    return { messages: [...older.messages, ...newer.messages], hasOlder: older.hasOlder, hasNewer: newer.hasNewer };
  } catch (error) {
    if (!needsArchive(error)) throw error;
    // Chat goes on. The page asks for what is older, and shows why that fails.
    return around ? openingStretch(visit, source) : { messages: [], hasOlder: true, hasNewer: false };
  }
}

/** A page or, while the archive is down, as much of one as does not need it. */
async function readable(visit: Visit, source: Source, cursor: object, limit = PAGE_SIZE): ReturnType<typeof list> {
  try {
    return await list(visit, source, { ...cursor, limit });
  } catch (error) {
    if (limit === 1 || !needsArchive(error)) throw error;
    return readable(visit, source, cursor, Math.floor(limit / 2));
  }
}

async function list({ ask }: Visit, source: Source, paging: object) {
  if (!("head" in source)) return ask("listMessages", { channelId: source.channelId ?? ROOM_WIDE, ...paging });
  if (source.head.threadId === null) return { messages: [], hasMore: false };
  const { replies, hasMore } = await ask("listReplies", { id: source.head.threadId, ...paging });
  return { messages: replies, hasMore };
}

function needsArchive(error: unknown): boolean {
  return error instanceof RelayError && error.code === "UNAVAILABLE";
}

function thatFit(messages: Message[]): Message[] {
  let bytes = 0;
  return messages.filter(({ content }) => {
    bytes += Buffer.byteLength(content);
    return bytes <= PAGE_BYTES;
  });
}
