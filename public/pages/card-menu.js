// Moving a card without dragging it: by its menu, or by Shift and an arrow key.
import { on } from "../app/dom.js";
import { moveCard, peersOf } from "./card-moves.js";

let chosen;

function neighbour(card, step) {
  const peers = peersOf(card, card.closest(".lane"));
  return peers[peers.indexOf(card) + step];
}

function moveWithinLane(card, step) {
  if (neighbour(card, step)) moveCard(card, card.closest(".lane"), neighbour(card, step < 0 ? -1 : 2));
}

function moveToLane(card, lane) {
  if (lane) moveCard(card, lane, peersOf(card, lane)[0]);
}

on("click", "[popovertarget=move-menu]", (button) => {
  chosen = button.closest(".board-card");
  for (const item of button.popoverTargetElement.querySelectorAll(".menu-item")) {
    const { lane, step } = item.dataset;
    item.hidden = lane ? lane === chosen.closest(".lane").id : !neighbour(chosen, Number(step));
  }
});

on("click", "#move-menu .menu-item", ({ dataset: { lane, step } }) => {
  if (!chosen.isConnected) return;
  if (lane) moveToLane(chosen, document.getElementById(lane));
  else moveWithinLane(chosen, Number(step));
});

const MOVES = {
  ArrowUp: (card) => moveWithinLane(card, -1),
  ArrowDown: (card) => moveWithinLane(card, 1),
  ArrowLeft: (card) => moveToLane(card, card.closest(".lane").previousElementSibling),
  ArrowRight: (card) => moveToLane(card, card.closest(".lane").nextElementSibling),
};

on("keydown", ".board-card[draggable]", (card, event) => {
  if (!event.shiftKey || !MOVES[event.key]) return;
  event.preventDefault();
  MOVES[event.key](card);
});

// A link to a card opens it.
addEventListener("load", () =>
  document.getElementById(`open-${new URLSearchParams(location.search).get("card")}`)?.click(),
);
