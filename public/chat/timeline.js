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
    if (placeOf(message.dataset) !== place || find(message.dataset.id)) return;
    const all = messages();
    const previous = all.findLast((each) => positionOf(each) < positionOf(message));
    if (previous === all.at(-1) ? hasMore("newer") : !previous && hasMore("older")) return;
    if (previous) previous.after(personalise(message));
    else list.prepend(personalise(message));
    if (all.length < MOST_KEPT || !isAtEnd() || all[0].querySelector(".editor")) return;
    all[0].remove();
    list.toggleAttribute("data-older", true);
  }

  function apply({ type, html, messageId }) {
    if (type === "message_deleted") return find(messageId) && change(() => find(messageId).remove());
    if (!html) return;
    const fresh = parse(html);
    const shown = find(fresh.dataset.id);
    if (shown) change(() => update(shown, fresh));
    else if (type !== "message_updated" && placeOf(fresh.dataset) === place) change(() => add(fresh));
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

  const timeline = { root, list, place, messages, hasMore, isAtEnd, change, add, apply, toLatest };
  open();
  const history = startHistory(timeline);
  jump.addEventListener("click", toLatest);
  return { ...timeline, reload: history.reload };
}
