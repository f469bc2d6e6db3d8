import type { Context } from "../../core/context.ts";
import type { Route } from "../../core/http.ts";
import { channelDetailRoutes } from "./dialogs/channel-details.ts";
import { creationRoutes } from "./dialogs/creation.ts";
import { keepThreadRoutes } from "./dialogs/keep-thread.ts";
import { moreMessages, sendMessage, surroundings, thread } from "./fragments.ts";
import { chatPage } from "./page.ts";
import { preview } from "./previews.ts";
import { visitRoutes } from "./visit.ts";

export { conversationIcon, conversationName, conversationPath } from "./conversation.ts";
export { messageText, voiceLabels, voiceOf } from "./message.ts";
export { pageFormat } from "./page-format.ts";

export function chatRoutes(ctx: Context): Route[] {
  const route = visitRoutes(ctx);
  return [
    route("GET", "/relay/app/:slug", chatPage),
    route("GET", "/relay/app/:slug/messages", moreMessages),
    route("POST", "/relay/app/:slug/messages", sendMessage),
    route("GET", "/relay/app/:slug/messages/:id/thread", thread),
    route("GET", "/relay/app/:slug/surroundings", surroundings),
    route("GET", "/relay/link-preview", preview),
    ...keepThreadRoutes(route),
    ...creationRoutes(route),
    ...channelDetailRoutes(route),
  ];
}
