// Moves the read marker past what the reader has seen, and draws a line above what comes while they look away.
import { soon } from "../app/dom.js";
import { onLive } from "../app/live.js";
import { api, ignoreFailure } from "../app/request.js";
import { positionOf } from "./arrange.js";
import { apiPath, me } from "./room.js";

const isInSight = (root) => !document.hidden && root.checkVisibility({ visibilityProperty: true });

export function isBeingRead({ root, isAtEnd }) {
  return isInSight(root) && isAtEnd();
}

export function trackReading(timeline) {
  const { root, messages, hasMore, change } = timeline;
  const end = () => (messages().length > 0 ? positionOf(messages().at(-1)) : "0");
  let marked = "";
  /** Where the list ended when the reader was last at its end, until a line is drawn there. */
  let leftAt = root.dataset.read || hasMore("newer") ? undefined : end();

  const markSoon = soon(400, async () => {
    const { bottom } = root.getBoundingClientRect();
    const seen = messages().findLast((message) => message.getBoundingClientRect().top < bottom);
    if (!seen || positionOf(seen) <= marked || !isInSight(root)) return;
    marked = positionOf(seen);
    await api("PUT", `${apiPath}/read`, { messageId: seen.dataset.id }).catch((error) => {
      marked = "";
      ignoreFailure(error);
    });
  });

  function look() {
    if (isInSight(root)) markSoon();
    if (isBeingRead(timeline)) leftAt = end();
    if (!leftAt || end() <= leftAt || messages().at(-1).dataset.author === me.id) return;
    root.dataset.read = leftAt;
    leftAt = undefined;
    change(() => {});
  }

  root.addEventListener("moved", look);
  document.addEventListener("visibilitychange", look);
  onLive("open", look, root);
  // An edit can mention the reader in a message that they have already passed.
  onLive(
    "notification",
    ({ notification }) => {
      if (notification.state !== "unread" || !timeline.find(notification.messageId)) return;
      marked = "";
      look();
    },
    root,
  );
}
