// Moves the read marker while the reader is looking at the end of a timeline, and keeps their place while they are not.
import { soon } from "../app/dom.js";
import { onLive } from "../app/live.js";
import { api, ignoreFailure } from "../app/request.js";
import { positionOf } from "./arrange.js";
import { apiPath, me } from "./room.js";

export function isBeingRead({ root, isAtEnd }) {
  return !document.hidden && root.checkVisibility() && isAtEnd();
}

export function trackReading(timeline) {
  const { root, messages, change } = timeline;
  let marked = "";

  const markSoon = soon(400, async () => {
    const last = messages().at(-1);
    if (!last || positionOf(last) <= marked || !isBeingRead(timeline)) return;
    marked = positionOf(last);
    await api("PUT", `${apiPath}/read`, { messageId: last.dataset.id }).catch((error) => {
      marked = "";
      ignoreFailure(error);
    });
  });

  function drawLine() {
    const last = messages().at(-1);
    if (!marked || !last || isBeingRead(timeline) || root.dataset.read === marked) return;
    if (last.dataset.author === me.id || positionOf(last) <= marked) return;
    root.dataset.read = marked;
    change(() => {});
  }

  function look() {
    if (!root.isConnected) return;
    drawLine();
    if (isBeingRead(timeline)) markSoon();
  }

  root.addEventListener("moved", look);
  document.addEventListener("visibilitychange", look);
  onLive("open", look, root);
}
