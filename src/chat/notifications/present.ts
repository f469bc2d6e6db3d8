import { z } from "zod";
import { getUser, personSchema, toPerson } from "../../accounts/mod.ts";
import type { Context } from "../../core/context.ts";
import type { Reader } from "../../core/sql.ts";
import { toIso } from "../../core/time.ts";
import { accessRequestSchema, findAccessRequest, presentAccessRequest } from "../access-requests/access-requests.ts";
import { findMessage } from "../messages/messages.ts";
import { loadMessages, type Message, messageSchema } from "../messages/present.ts";
import { KINDS, type NotificationRow, STATES } from "./notifications.ts";

export const notificationSchema = z.object({
  id: z.string(),
  kind: z.enum(KINDS),
  userId: z.string().describe("Who was notified"),
  actor: personSchema.describe("Who caused it"),
  roomId: z.string(),
  channelId: z.string().nullable(),
  messageId: z.string().nullable(),
  message: messageSchema.nullable(),
  accessRequest: accessRequestSchema.nullable(),
  state: z.enum(STATES),
  saved: z.boolean(),
  visibility: z.enum(["public", "private"]),
  createdAt: z.iso.datetime(),
});
export type Notification = z.infer<typeof notificationSchema>;

export function presentNotification(db: Reader, row: NotificationRow, message: Message | null): Notification {
  const { key: _, actorId, accessRequestId, ...fields } = row;
  const request = accessRequestId === null ? undefined : findAccessRequest(db, accessRequestId);
  return {
    ...fields,
    actor: toPerson(getUser(db, actorId)),
    message,
    accessRequest: request ? presentAccessRequest(db, request) : null,
    saved: row.saved === 1,
    createdAt: toIso(row.createdAt),
  };
}

export async function loadNotifications(ctx: Context, rows: readonly NotificationRow[]): Promise<Notification[]> {
  const messageRows = rows.flatMap(({ messageId }) => (messageId && findMessage(ctx.db, messageId)) || []);
  const messages = new Map((await loadMessages(ctx, messageRows)).map((message) => [message.id, message]));
  return rows.flatMap((row) => {
    const message = row.messageId === null ? null : messages.get(row.messageId);
    return message === undefined ? [] : [presentNotification(ctx.db, row, message)];
  });
}
