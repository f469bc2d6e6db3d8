import { z } from "zod";
import type { Context } from "../../core/context.ts";
import { RelayError } from "../../core/errors.ts";
import { idField } from "../../core/fields.ts";
import { operation } from "../../core/operation.ts";
import type { Reader, Tx } from "../../core/sql.ts";
import { toIso } from "../../core/time.ts";
import { emitInRoom, enterRoom, roomField } from "../../rooms/mod.ts";
import { getVisibleMessage, getVisiblePlace, type Place } from "../access.ts";
import { countUnreadNotifications, markNotificationsRead } from "../notifications/notifications.ts";
import { countIn, type MessageRow, timelineOf } from "./messages.ts";
import { compareOrder, latestIn } from "./paging.ts";

export const readStateSchema = z.object({
  unread: z.int().describe("Other people's messages after your marker"),
  mentions: z.int().describe("Your unread notifications of mentions, replies and DMs here"),
  lastReadId: z.string().nullable(),
  lastReadCreatedAt: z.iso.datetime().nullable(),
});

function markerOf(db: Reader, userId: string, timeline: string) {
  return db.get<{ id: string; createdAt: number; readCount: number }>(
    `SELECT message_id AS id, message_created_at AS createdAt, read_count AS readCount
     FROM read_markers WHERE timeline = $timeline AND user_id = $userId`,
    { userId, timeline },
  );
}

export function readStateOf(db: Reader, userId: string, place: Place): z.infer<typeof readStateSchema> {
  const marker = markerOf(db, userId, timelineOf(place));
  return {
    unread: countIn(db, timelineOf(place), userId) - (marker?.readCount ?? 0),
    mentions: countUnreadNotifications(db, userId, place),
    lastReadId: marker?.id ?? null,
    lastReadCreatedAt: toIso(marker?.createdAt ?? null),
  };
}

/** Only ever forward, so that two devices cannot undo each other. */
function advanceMarker(tx: Tx, userId: string, message: MessageRow, now: number): void {
  const { id, createdAt, roomId, channelId } = message;
  const timeline = timelineOf(message);
  const marker = markerOf(tx, userId, timeline);
  if (marker && compareOrder(marker, message) >= 0) return;
  tx.run(
    `INSERT OR REPLACE INTO read_markers (timeline, user_id, message_id, message_created_at, read_count)
     SELECT $timeline, $userId, $id, $createdAt, $total - count(*)
     FROM messages WHERE timeline = $timeline AND (created_at, id) > ($createdAt, $id) AND author_id <> $userId`,
    { timeline, userId, id, createdAt, total: countIn(tx, timeline, userId) },
  );
  emitInRoom(tx, roomId, "read_updated", { recipient: userId, channelId }, now);
}

export function readOperations(ctx: Context) {
  return {
    markRead: operation({
      name: "mark_read",
      title: "Mark messages read",
      description:
        "Moves your marker forward to a message, or to the latest in a channel, and marks the notifications up to " +
        "there as read. Given a reply, it does only the latter, for that thread.",
      input: z.object({ room: roomField, channelId: idField.nullish(), messageId: idField.optional() }),
      output: readStateSchema.extend({ channelId: z.string().nullable() }),
      scope: "chat:write",
      effect: "changes",
      route: { method: "PUT", path: "/rooms/:room/read" },
      run: (actor, { room, channelId, messageId }) =>
        ctx.db.write((tx) => {
          const roomId = enterRoom(tx, actor, room).id;
          const named = messageId === undefined ? undefined : getVisibleMessage(tx, actor, messageId, roomId);
          const place = getVisiblePlace(tx, actor, roomId, channelId ?? named?.channelId);
          if (named && named.channelId !== place.channelId) {
            throw new RelayError("INVALID_INPUT", "That message is in another channel. Leave channelId out.");
          }
          const upTo = named ?? latestIn(tx, timelineOf(place));
          if (upTo) markNotificationsRead(tx, actor.userId, upTo, ctx.clock());
          if (upTo?.threadId === null) advanceMarker(tx, actor.userId, upTo, ctx.clock());
          return { channelId: place.channelId, ...readStateOf(tx, actor.userId, place) };
        }),
    }),
  };
}
