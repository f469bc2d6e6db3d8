import { on } from "../app/dom.js";
import { holdBoard, moveCard, peersOf } from "./card-moves.js";

let drag;

/** The card that the dragged one would land above. */
function cardBelow(lane, y) {
  return peersOf(drag.card, lane).find((card) => {
    const { top, height } = card.getBoundingClientRect();
    return card !== drag.card && y < top + height / 2;
  });
}

function markLanding(lane, next) {
  for (const marked of document.querySelectorAll(".landing")) marked.classList.remove("landing");
  for (const target of [lane, next]) target?.classList.add("landing");
}

on("dragstart", ".board-card[draggable]", (card, { dataTransfer }) => {
  drag = { card, release: holdBoard() };
  dataTransfer.effectAllowed = "move";
  dataTransfer.setData("application/x-relay-card", card.id);
  // After the browser has taken its picture of the card.
  requestAnimationFrame(() => drag?.card.classList.add("lifted"));
});

for (const type of ["dragenter", "dragover"]) {
  on(type, ".lane", (lane, event) => {
    if (!drag) return;
    event.preventDefault();
    markLanding(lane, cardBelow(lane, event.clientY));
  });
}

on("drop", ".lane", (lane, event) => {
  if (!drag) return;
  event.preventDefault();
  moveCard(drag.card, lane, cardBelow(lane, event.clientY));
});

document.addEventListener("dragend", () => {
  drag?.card.classList.remove("lifted");
  drag?.release();
  drag = undefined;
  markLanding();
});
