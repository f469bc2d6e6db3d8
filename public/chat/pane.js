import { framesAfter, onLive } from "../app/live.js";
import { startComposer } from "./composer.js";
import { showOutbox } from "./outbox.js";
import { showPreviews } from "./previews.js";
import { trackReading } from "./reading.js";
import { createTimeline } from "./timeline.js";

/** Brings a timeline and the composer under it to life. */
export function startPane(pane) {
  const timeline = createTimeline(pane.querySelector(".timeline"));
  for (const frame of framesAfter(Number(timeline.list.dataset.seq))) timeline.apply(frame);
  onLive("message thread_reply message_updated message_deleted", timeline.apply, pane);
  onLive("sync", timeline.reload, pane);
  trackReading(timeline);
  showPreviews(timeline);
  showOutbox(timeline);
  startComposer(pane.querySelector(".composer"), timeline);
  return timeline;
}
