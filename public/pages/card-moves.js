// A change shows at once and is sent in its turn. Until all have been answered, the server's board would undo them.
import { showFailure } from "../app/errors.js";
import { api } from "../app/request.js";
import { announceChange } from "./sending.js";

let holds = 0;
let stale = false;
let queue = Promise.resolve();
let undo;
let failed = false;

/** Returns a function that puts every card back where it is now. */
function noteOrder() {
  const cards = [...document.querySelectorAll(".cards > li")].map((card) => [
    card,
    card.parentElement,
    card.dataset.position,
  ]);
  return () => {
    for (const [card, list, position] of cards) list.appendChild(card).dataset.position = position;
  };
}

/** Keeps the board as it is until the returned function is called. */
export function holdBoard() {
  if (holds++ === 0) [undo, failed] = [noteOrder(), false];
  stale = true;
  return () => {
    if (--holds > 0) return;
    if (failed) undo();
    if (navigator.onLine) announceChange();
  };
}

document.addEventListener("htmx:before:request", ({ target }) => {
  if (target.id === "board") stale = holds > 0;
});
document.addEventListener("htmx:before:swap", (event) => {
  if (event.target.id === "board" && stale) event.preventDefault();
});

export function inTurn(send, onFailure = showFailure) {
  const fail = (failure) => {
    failed = true;
    onFailure(failure);
  };
  queue = queue.then(send).catch(fail).finally(holdBoard());
}

const isSaved = (card) => "saved" in card.dataset;

/** Saved cards float above the rest, so a card can be ordered only among those of its own sort. */
export function peersOf(card, lane) {
  return [...lane.querySelectorAll(".board-card")].filter((other) => isSaved(other) === isSaved(card));
}

const positionOf = (card) => Number(card.dataset.position);

/** Renumbers as the server will. Counting the cards would not do, since a long column shows only its ends. */
function shift(lane, from, step) {
  for (const card of lane.querySelectorAll(".board-card")) {
    if (positionOf(card) >= from) card.dataset.position = positionOf(card) + step;
  }
}

/** Puts the card above `next`, which is one of its peers, or else last. */
export function moveCard(card, lane, next) {
  const list = lane.querySelector(".cards");
  const release = holdBoard();
  shift(card.closest(".lane"), positionOf(card) + 1, -1);
  const others = [...list.querySelectorAll(".board-card")].filter((other) => other !== card);
  const position = next ? positionOf(next) : Math.max(-1, ...others.map(positionOf)) + 1;
  shift(lane, position, 1);
  card.dataset.position = position;
  inTurn(() => api("PATCH", `/cards/${card.id}`, { columnId: lane.id, position }));
  release();

  const focused = card.contains(document.activeElement) && document.activeElement;
  list.insertBefore(card, next ?? (isSaved(card) ? list.querySelector(".board-card:not([data-saved])") : null));
  if (focused) focused.focus({ preventScroll: true });
  card.scrollIntoView({ block: "nearest", inline: "nearest" });
  const place = [...list.children].indexOf(card) + 1;
  document.getElementById("moved").textContent = `Moved to ${lane.ariaLabel}, ${place} of ${list.children.length}`;
}
