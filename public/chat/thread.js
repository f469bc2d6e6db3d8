import { isComposing, on, parse } from "../app/dom.js";
import { showFailure } from "../app/errors.js";
import { onLive } from "../app/live.js";
import { request } from "../app/request.js";
import { startPane } from "./pane.js";
import { channelId, conversation, pagePath } from "./room.js";
import { offerFocus } from "./text-box.js";

const openPane = () => document.getElementById("thread");
const headId = () => openPane()?.querySelector(".timeline").dataset.parent;
let wanted;

export async function openThread(messageId) {
  await showThread(messageId);
  showInAddress();
}

async function showThread(messageId) {
  wanted = messageId;
  const markup = await request("GET", `${pagePath}/messages/${messageId}/thread`);
  if (wanted !== messageId) return;
  const pane = parse(markup);
  openPane()?.remove();
  document.querySelector(".panels").append(pane);
  htmx.process(pane);
  start(pane);
}

export function resumeThread() {
  if (openPane()) start(openPane());
}

function start(pane) {
  startPane(pane);
  pane.focus();
  offerFocus(pane.querySelector(".composer textarea"));
}

/** On a narrow screen this uncovers the conversation, which is then being read again. */
function removePane() {
  openPane()?.remove();
  conversation.querySelector(".timeline").dispatchEvent(new Event("moved"));
}

function closeThread() {
  const head = conversation.querySelector(`[data-id="${headId()}"]`);
  const hadFocus = openPane().contains(document.activeElement);
  removePane();
  showInAddress();
  if (!hadFocus) return;
  head?.focus({ preventScroll: true });
  offerFocus(conversation.querySelector(".composer textarea"));
}

/** As a step in the history, so that a phone's Back closes the thread. */
function showInAddress() {
  const query = new URLSearchParams({
    ...(channelId && { channel: channelId }),
    ...(headId() && { thread: headId() }),
  });
  const search = query.size > 0 ? `?${query}` : "";
  if (search !== location.search) history.pushState(null, "", location.pathname + search);
}

addEventListener("popstate", () => {
  const threadId = new URLSearchParams(location.search).get("thread");
  if (!threadId) removePane();
  else if (threadId !== headId()) showThread(threadId).catch(showFailure);
});
on("click", "[data-closes-thread]", closeThread);
on("keydown", "#thread", (_pane, event) => {
  const isForMenu = document.querySelector(".menu:popover-open") !== null;
  if (event.key === "Escape" && !event.defaultPrevented && !isComposing(event) && !isForMenu) closeThread();
});
onLive("message_deleted", ({ messageId }) => messageId === headId() && closeThread());
// Reloading the replies would miss a change to the message above them.
onLive("sync", () => {
  if (!headId()) return;
  showThread(headId()).catch((failure) => (failure.status === 404 ? closeThread() : showFailure(failure)));
});
