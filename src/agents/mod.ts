import type { Context } from "../core/context.ts";
import type { Feature } from "../core/feature.ts";
import { boardTools } from "./board-tools.ts";
import { listRoomsTool } from "./list-rooms.ts";
import { previewLinkOperation } from "./preview-link.ts";
import { readInboxTool } from "./read-inbox.ts";
import { readMessagesTool } from "./read-messages.ts";
import { sendMessageTool } from "./send-message.ts";
import { threadOperations } from "./thread-operations.ts";

export { entryPath, sectionPath } from "./links.ts";

export function agentOperations(ctx: Context) {
  return {
    listRooms: listRoomsTool(ctx),
    readMessages: readMessagesTool(ctx),
    sendMessage: sendMessageTool(ctx),
    readInbox: readInboxTool(ctx),
    ...boardTools(ctx),
    ...threadOperations(ctx),
    previewLink: previewLinkOperation(ctx),
  };
}

export function agents(ctx: Context): Feature {
  return { operations: Object.values(agentOperations(ctx)) };
}
