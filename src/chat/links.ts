import type { Reader } from "../core/sql.ts";
import { getRoom } from "../rooms/mod.ts";
import type { Place } from "./access.ts";
import { findChannel, presentChannel } from "./channels/channels.ts";

/** The path of the page that shows a message in its place. */
export function messagePath(db: Reader, { id, roomId }: { id: string; roomId: string }): string {
  return `/relay/app/${getRoom(db, roomId).slug}?message=${id}`;
}

/** How a person would name a place: "Billing › #alerts". */
export function placeName(db: Reader, { roomId, channelId }: Place): string {
  const room = getRoom(db, roomId).name;
  const row = channelId === null ? undefined : findChannel(db, channelId);
  if (!row) return room;
  return `${room} › ${row.directKey ? presentChannel(db, row).name : `#${row.name}`}`;
}
