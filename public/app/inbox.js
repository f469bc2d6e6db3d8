// Keeps the person present and the inbox's count true. The event `inbox-changed` asks for a count at once.
import { soon } from "./dom.js";
import { onLive } from "./live.js";
import { notifyUpTo } from "./notifications.js";
import { api, ignoreFailure, request } from "./request.js";

const BEAT = 30_000;
const badge = document.querySelector("#inbox-count .count");

async function recount() {
  const { count, latestId } = JSON.parse(await request("GET", "/relay/unread"));
  badge.textContent = count > 99 ? "99+" : count;
  badge.hidden = count === 0;
  showInTitle();
  await notifyUpTo(latestId);
}

export function showInTitle(title = document.title.replace(/^\(\d+\+?\) /, "")) {
  document.title = badge.hidden ? title : `(${badge.textContent}) ${title}`;
}

const recountSoon = soon(150, () => recount().catch(ignoreFailure));
const beat = () => api("POST", "/presence/heartbeat").catch(ignoreFailure);

showInTitle();
beat();
onLive("notification notification_removed read_updated message_deleted channel_deleted sync", ({ type }) => {
  if (type === "notification" || type === "sync" || !badge.hidden) recountSoon();
});
onLive("open", beat);
document.addEventListener("inbox-changed", recountSoon);
// The socket tells only of this room.
setInterval(() => {
  beat();
  recountSoon();
}, BEAT);
