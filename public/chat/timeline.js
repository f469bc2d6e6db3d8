// A stretch of a channel or a thread, kept true by live frames. It raises `changed` and `moved` on its element.
import { parse } from "../app/dom.js";
import { arrange, positionOf } from "./arrange.js";
import { startHistory } from "./history.js";
import { personalise, update } from "./message.js";
import { placeOf } from "./room.js";
import { holdStill } from "./scrolling.js";

const MOST_KEPT = 400;

export function createTimeline(root) {
  const list = root.querySelector(".messages");
  const jump = root.querySelector(".jump");
  const place = placeOf(root.dataset);
  const scrolling = holdStill(root.querySelector(".scroller"), moved);

  const messages = () => [...list.querySelectorAll(".message")];
  const find = (id) => root.querySelector(`.message[data-id="${id}"]`);
  const hasMore = (side) => side in list.dataset;
  const isAtEnd = () => scrolling.isAtEnd() && !hasMore("newer");

  function moved() {
    jump.hidden = isAtEnd();
    root.dispatchEvent(new Event("moved"));
  }

  function change(work, follow = !hasMore("newer")) {
    scrolling.during(() => {
      work();
      arrange(root);
      root.dispatchEvent(new Event("changed"));
    }, follow);
    moved();
  }

  /** One that belongs beyond either end of the stretch is left for paging to bring. */
  function add(message) {
    const all = messages();
    const previous = all.findLast((each) => positionOf(each) < positionOf(message));
    if (previous === all.at(-1) ? hasMore("newer") : !previous && hasMore("older")) return;
    if (previous) previous.after(personalise(message));
    else list.prepend(personalise(message));
    if (all.length < MOST_KEPT || !isAtEnd() || all[0].querySelector(".editor")) return;
    all[0].remove();
    list.toggleAttribute("data-older", true);
  }

  /** Frames that are about other lists cost no layout. */
  function apply(frames) {
    const steps = frames.flatMap(({ type, html, messageId }) => {
      if (type === "message_deleted") return () => find(messageId)?.remove();
      const fresh = html && parse(html);
      if (!fresh || (placeOf(fresh.dataset) !== place && fresh.dataset.id !== place)) return [];
      return () => {
        const shown = find(fresh.dataset.id);
        if (shown) update(shown, fresh);
        else if (type !== "message_updated" && fresh.dataset.id !== place) add(fresh);
      };
    });
    if (steps.length === 0) return;
    change(() => {
      for (const step of steps) step();
    });
  }

  async function toLatest() {
    if (hasMore("newer")) await history.reload();
    scrolling.toEnd();
    moved();
  }

  function open() {
    for (const message of root.querySelectorAll(".message")) personalise(message);
    arrange(root);
    scrolling.toEnd();
    const target = find(root.dataset.target);
    const line = root.querySelector(".divider.new");
    target?.classList.add("linked");
    if (target ?? line) scrolling.show(target ?? line, target ? "center" : "start");
  }

  const timeline = { root, list, place, messages, hasMore, isAtEnd, find, change, apply, toLatest };
  open();
  const history = startHistory(timeline);
  jump.addEventListener("click", toLatest);
  return { ...timeline, reload: history.reload };
}
