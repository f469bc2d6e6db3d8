import type { Context } from "../core/context.ts";
import { emit } from "../core/events.ts";
import type { Tx } from "../core/sql.ts";

/** Who, among those who may enter the room, is told. Empty means all of them. */
export interface Audience {
  only?: readonly string[];
  except?: readonly string[];
}

/** What an event says now, and to whom. */
export interface Telling {
  audience: Audience;
  /** The frame's fields besides `type` and `seq`, or a way to get them when their text is in the archive. */
  body: Record<string, unknown> | (() => Promise<Record<string, unknown> | undefined>);
}

/**
 * By event type, a function that turns the stored ids into a frame from the present state, or into nothing if its
 * subject is gone. Each feature gives its own, and live delivery and replay both use them.
 */
export type Tellers = Record<string, (ctx: Context, data: never, roomId: string) => Telling | undefined>;

export function reaches({ only, except }: Audience, userId: string): boolean {
  return (only?.includes(userId) ?? true) && !except?.includes(userId);
}

export function isWholeRoom({ only, except }: Audience): boolean {
  return only === undefined && !except?.length;
}

/** An event meant for one user names them as `data.recipient`, so that it does not count in others' replays. */
export function emitInRoom(tx: Tx, roomId: string, type: string, data: object, now: number): number {
  return emit(tx, { stream: roomId, type, data, createdAt: now });
}

/** Never sent as a frame: it makes the room's open streams check who may still be there. */
export const ACCESS_NARROWED = "access_narrowed";
