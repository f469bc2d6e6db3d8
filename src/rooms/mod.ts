import type { Context } from "../core/context.ts";
import type { Feature } from "../core/feature.ts";
import type { Tellers } from "./frames.ts";
import { roomOperations } from "./room-operations.ts";
import { getRoom, presentRoom } from "./rooms.ts";
import { whitelistOperations } from "./whitelist-operations.ts";

export { enterAsOwner, enterRoom, mayEnter, roomIdsOpenTo, roomsOpenTo } from "./access.ts";
export {
  ACCESS_NARROWED,
  type Audience,
  emitInRoom,
  isWholeRoom,
  reaches,
  type Tellers,
  type Telling,
} from "./frames.ts";
export { noteMember } from "./members.ts";
export { getRoom, LOBBY_ID, presentRoom, type Room, roomField, roomSchema } from "./rooms.ts";
export { roomMigrations } from "./schema.ts";
export { freeSlug, slugField } from "./slugs.ts";
export { ASSISTANT_ID, isStandIn, standInFor } from "./stand-in.ts";
export { admit, isInvited, isWhitelisted, removeFromWhitelist } from "./whitelist.ts";
export { roomOperations, whitelistOperations };

export const roomTellers: Tellers = {
  room_updated: ({ db }, _data, roomId) => ({ audience: {}, body: { room: presentRoom(db, getRoom(db, roomId)) } }),
};

export function rooms(ctx: Context): Feature {
  return { operations: Object.values({ ...roomOperations(ctx), ...whitelistOperations(ctx) }) };
}
