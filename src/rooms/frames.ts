import { emit, type StoredEvent } from "../core/events.ts";
import type { Reader, Tx } from "../core/sql.ts";

/** Who, among those who may enter the room, is told. Empty means all of them. */
export interface Audience {
  only?: readonly string[];
  except?: readonly string[];
}

export interface Frame {
  type: string;
  seq?: number;
  [field: string]: unknown;
}

/** What an event says now, and to whom. `body` holds the frame's fields besides `type` and `seq`. */
export interface Telling {
  audience: Audience;
  body: object;
}

/** Turns a stored event into a frame from the present state. Nothing, if its subject is gone. */
export type Teller<Data = never> = (db: Reader, data: Data, roomId: string) => Telling | undefined;

/** By event type. Each feature gives its own, and sockets, SSE, replays and webhooks all use them. */
export type Tellers = Record<string, Teller>;

export function tell(
  db: Reader,
  tellers: Tellers,
  event: StoredEvent,
): { audience: Audience; frame: Frame } | undefined {
  const telling = tellers[event.type]?.(db, event.data as never, event.stream);
  return telling && { audience: telling.audience, frame: { type: event.type, seq: event.seq, ...telling.body } };
}

export function reaches({ only, except }: Audience, userId: string): boolean {
  return (only?.includes(userId) ?? true) && !except?.includes(userId);
}

export function isWholeRoom({ only, except }: Audience): boolean {
  return only === undefined && !except?.length;
}

export function emitInRoom(tx: Tx, roomId: string, type: string, data: object, now: number): number {
  return emit(tx, { stream: roomId, type, data, createdAt: now });
}

/** Never sent as a frame: it makes the room's open streams check who may still be there. */
export const ACCESS_NARROWED = "access_narrowed";
