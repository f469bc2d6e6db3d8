// Fetches what lies beyond a timeline's ends as the reader nears them.
import { parse } from "../app/dom.js";
import { framesAfter, onLive } from "../app/live.js";
import { Failure, request } from "../app/request.js";
import { personalise, update } from "./message.js";
import { pagePath } from "./room.js";

export function startHistory({ root, list, messages, hasMore, find, change, apply }) {
  const buttons = [...root.querySelectorAll("[data-loads]")];
  const labels = buttons.map((button) => button.textContent);
  const nearing = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) if (isIntersecting) load(target);
    },
    { root: root.querySelector(".scroller"), rootMargin: "600px" },
  );
  let turn = Promise.resolve();
  let isStale = false;

  function watch() {
    nearing.disconnect();
    for (const [index, button] of buttons.entries()) {
      button.textContent = labels[index];
      nearing.observe(button);
    }
  }

  /** A message that is already shown stays the same element, since it may be open in an editor. */
  function adopt(fresh) {
    const shown = find(fresh.dataset.id);
    if (shown) update(shown, fresh);
    return shown ?? personalise(fresh);
  }

  /** `side` is `older` or `newer`. Without one, the latest messages take the place of all. */
  async function fetchStretch(side) {
    const edge = side && messages().at(side === "older" ? 0 : -1)?.dataset;
    const { channel, parent } = root.dataset;
    const query = new URLSearchParams({ channel, parent, ...(edge && { side, createdAt: edge.at, id: edge.id }) });
    const stretch = parse(await request("GET", `${pagePath}/messages?${query}`));
    const fetched = [...stretch.children].map(adopt);
    change(
      () => {
        if (!edge) list.replaceChildren(...fetched);
        else if (side === "older") list.prepend(...fetched);
        else list.append(...fetched);
        for (const end of edge ? [side] : ["older", "newer"])
          list.toggleAttribute(`data-${end}`, end in stretch.dataset);
      },
      !edge || side === "older",
    );
    apply(framesAfter(Number(stretch.dataset.seq)));
    watch();
  }

  /** One at a time, since each starts from where the last one left the list. */
  function inTurn(job, button) {
    turn = turn.then(job).catch((error) => {
      if (!(error instanceof Failure)) return reportError(error);
      button.textContent = error.message;
    });
    return turn;
  }

  function load(button) {
    const side = button.dataset.loads;
    nearing.unobserve(button);
    return inTurn(() => hasMore(side) && fetchStretch(side), button);
  }

  function reload() {
    isStale = true;
    return inTurn(async () => {
      await fetchStretch();
      isStale = false;
    }, buttons[1]);
  }

  for (const button of buttons) button.addEventListener("click", () => load(button));
  onLive("open", () => (isStale ? reload() : watch()), root);
  watch();
  return { reload };
}
