import { soon } from "../app/dom.js";
import { framesAfter, onLive } from "../app/live.js";
import { startComposer } from "./composer.js";
import { showOutbox } from "./outbox.js";
import { showPreviews } from "./previews.js";
import { trackReading } from "./reading.js";
import { createTimeline } from "./timeline.js";

/** Frames are applied in batches, since catching up can bring thousands. */
function follow({ root, list, apply, reload }) {
  const waiting = [];
  const applySoon = soon(10, () => apply(waiting.splice(0)));
  function take(frame) {
    waiting.push(frame);
    applySoon();
  }
  function startAfresh() {
    waiting.length = 0;
    reload();
  }
  apply(framesAfter(Number(list.dataset.seq)));
  onLive("message thread_reply message_updated message_deleted", take, root);
  onLive("sync", startAfresh, root);
}

/** Brings a timeline and the composer under it to life. */
export function startPane(pane) {
  const timeline = createTimeline(pane.querySelector(".timeline"));
  follow(timeline);
  trackReading(timeline);
  showPreviews(timeline);
  showOutbox(timeline);
  startComposer(pane.querySelector(".composer"), timeline);
  return timeline;
}
