import { MESSAGE_FINISHED } from "../../chat/mod.ts";
import type { Consumer } from "../../core/consumer.ts";
import type { Context } from "../../core/context.ts";
import type { StoredEvent } from "../../core/events.ts";
import type { Reader } from "../../core/sql.ts";
import { SECOND } from "../../core/time.ts";
import { getRoom, isWholeRoom, mayEnter, type Tellers } from "../../rooms/mod.ts";
import type { Courier } from "../outgoing/attempt.ts";
import { queueDelivery } from "../outgoing/deliveries.ts";
import { IS_CALLABLE } from "../outgoing/endpoints.ts";

export const EVERY_EVENT = "*";

const SELECT_SUBSCRIBERS = `
  SELECT id FROM endpoints
  WHERE room_id = $stream AND ${IS_CALLABLE} AND after_seq < $seq
    AND EXISTS (SELECT 1 FROM json_each(events) WHERE value IN ($type, '${EVERY_EVENT}'))`;

function subscribersTo(db: Reader, { stream, type, seq }: StoredEvent): { id: string }[] {
  return db.all(SELECT_SUBSCRIBERS, { stream, type, seq });
}

/** What an event says now, if the whole room may see it. */
function publicBody(ctx: Context, tellers: Tellers, roomId: string, type: string, data: unknown) {
  const telling = tellers[type]?.(ctx, data as never, roomId);
  return telling && isWholeRoom(telling.audience) ? telling.body : undefined;
}

/** A receiver hears of a streamed message once, when it is whole, as if it had been posted then. */
function asSent(event: StoredEvent): StoredEvent {
  return event.type === MESSAGE_FINISHED ? { ...event, type: String(event.data.type) } : event;
}

/** Queues each of a room's events for the webhooks that asked for it. A private one leaves no trace in their logs. */
export function webhookConsumer(ctx: Context, tellers: Tellers, onQueued: () => void): Consumer {
  return {
    name: "webhooks",
    wants(db, stored) {
      const event = asSent(stored);
      const { stream, type, data } = event;
      if (data.recipient || data.unfinished || subscribersTo(db, event).length === 0) return false;
      return publicBody(ctx, tellers, stream, type, data) !== undefined;
    },
    handle(tx, stored) {
      const event = asSent(stored);
      const { stream: roomId, type, data, createdAt } = event;
      for (const { id: endpointId } of subscribersTo(tx, event)) {
        queueDelivery(tx, { endpointId, roomId, type, data, caller: null, createdAt }, ctx.clock());
      }
      onQueued();
    },
  };
}

export function webhookCourier(ctx: Context, tellers: Tellers): Courier {
  return {
    patience: 15 * SECOND,
    // So that a receiver which is up hears of events in order.
    atOnce: 1,
    async dataOf({ roomId, type, data }) {
      // A disabled owner must not go on reading the room.
      if (!mayEnter(ctx.db, getRoom(ctx.db, roomId).ownerId ?? "", roomId)) return;
      const body = publicBody(ctx, tellers, roomId, type, JSON.parse(data));
      return typeof body === "function" ? await body() : body;
    },
  };
}
