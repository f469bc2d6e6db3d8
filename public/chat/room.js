import { app } from "../app/dom.js";

export const me = { id: app.dataset.user, login: app.dataset.login };
export const roomId = app.dataset.room;

/** Where this room's pages and its JSON API are. By id, since a slug can change. */
export const pagePath = `/relay/app/${roomId}`;
export const apiPath = `/rooms/${roomId}`;

export const conversation = document.getElementById("conversation");
/** Empty for the room-wide stream. */
export const channelId = conversation.querySelector(".timeline").dataset.channel;

/** Names a list of messages: a thread, a channel or the room-wide stream. */
export function placeOf({ parent, channel }, room = roomId) {
  return parent || channel || room;
}
