import { openDialog } from "./dialogs.js";
import { isComposing, on } from "./dom.js";
import { choose, chosenIn, moveChoice } from "./options.js";

const dialog = document.getElementById("search");
const input = dialog.querySelector("input");
const found = document.getElementById("search-found");
let opensWhenFound = false;

const isCurrent = () => found.firstElementChild.dataset.query === input.value.trim();

if (/Mac|iPhone|iPad/.test(navigator.platform)) document.querySelector(".search-button kbd").textContent = "⌘K";

document.addEventListener("keydown", (event) => {
  if (event.key?.toLowerCase() !== "k" || !(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey) return;
  event.preventDefault();
  if (dialog.open) dialog.close();
  else openDialog(dialog);
});

dialog.addEventListener("opened", () => {
  opensWhenFound = false;
  input.select();
  input.dispatchEvent(new Event("opened"));
});

input.addEventListener("keydown", (event) => {
  if (isComposing(event) || moveChoice(input, found, event)) return;
  // Enter may come before the results for what was typed.
  opensWhenFound = event.key === "Enter" && !isCurrent();
  if (event.key === "Enter" && isCurrent()) chosenIn(found)?.click();
});

new MutationObserver(() => {
  found.scrollTop = 0;
  choose(input, found, found.querySelector("[role=option]"));
  if (opensWhenFound && isCurrent() && dialog.open) chosenIn(found)?.click();
}).observe(found, { childList: true });

on("pointermove", "[role=option]", (option) => choose(input, found, option), found);
