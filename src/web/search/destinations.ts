import { chatOperations } from "../../chat/mod.ts";
import type { Actor } from "../../core/actor.ts";
import type { Context } from "../../core/context.ts";
import { once } from "../../core/once.ts";
import { invoke, mayInvoke } from "../../core/operation.ts";
import { roomOperations } from "../../rooms/mod.ts";
import type { IconName } from "../../ui/mod.ts";
import { conversationIcon, conversationName, conversationPath } from "../chat/mod.ts";
import { SECTIONS } from "../shell/mod.ts";

const MOST = { unasked: 12, asked: 5 };

export interface Destination {
  icon: IconName;
  label: string;
  href: string;
  hint?: string;
}

/** Finds sections, rooms, channels and DMs by any part of their names. */
export function destinationFinder(ctx: Context) {
  const operations = once(() => ({ ...roomOperations(ctx), ...chatOperations(ctx) }));

  async function conversations(actor: Actor): Promise<Destination[]> {
    const { listRooms, listChannels } = operations();
    if (!mayInvoke(listRooms, actor)) return [];
    const { rooms } = await invoke(listRooms, actor, {});
    const byRoom = rooms.map(async (room) => {
      const { channels } = await invoke(listChannels, actor, { room: room.id });
      return [undefined, ...channels].map((channel) => ({
        icon: conversationIcon({ room, channel }),
        label: conversationName({ room, channel }, actor),
        href: conversationPath({ room, channel }),
        hint: channel ? room.name : "Room",
      }));
    });
    return (await Promise.all(byRoom)).flat();
  }

  return async (actor: Actor, query: string): Promise<Destination[]> => {
    const wanted = query.toLowerCase().replace(/^[#@]/, "");
    const position = ({ label }: Destination) => label.toLowerCase().indexOf(wanted);
    return [...SECTIONS, ...(await conversations(actor))]
      .filter((destination) => position(destination) >= 0)
      .sort((a, b) => position(a) - position(b))
      .slice(0, query === "" ? MOST.unasked : MOST.asked);
  };
}
