import { element, parse } from "../app/dom.js";
import { onLive } from "../app/live.js";
import "./actions.js";
import { startPane } from "./pane.js";
import { conversation, me, placeOf } from "./room.js";
import { trackSurroundings } from "./surroundings.js";
import { offerFocus } from "./text-box.js";
import { resumeThread } from "./thread.js";
import { markUnreadThreads } from "./unread-threads.js";

const timeline = startPane(conversation);
trackSurroundings(timeline);
markUnreadThreads(timeline);
offerFocus(conversation.querySelector(".composer textarea"));
resumeThread();

// The list itself is not a live region, or a screen reader would read out each page of history.
onLive("message", ({ html }) => {
  const message = parse(html);
  if (placeOf(message.dataset) !== timeline.place || message.dataset.author === me.id) return;
  const [author, text] = [".author", ".message-text"].map((part) => message.querySelector(part).textContent);
  document.getElementById("announcer").replaceChildren(element("span", {}, `${author}: ${text}`));
});
