// A list whose choice is moved by the arrow keys while the focus stays in a text field.

export function chosenIn(list) {
  return list.querySelector("[role=option][aria-selected=true]");
}

export function choose(field, list, option) {
  chosenIn(list)?.setAttribute("aria-selected", "false");
  if (!option) return field.removeAttribute("aria-activedescendant");
  option.setAttribute("aria-selected", "true");
  field.setAttribute("aria-activedescendant", option.id);
}

/** Returns whether the key was an arrow. */
export function moveChoice(field, list, event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const options = [...list.querySelectorAll("[role=option]")];
  if (!step || options.length === 0) return false;
  event.preventDefault();
  const option = options.at((options.indexOf(chosenIn(list)) + step) % options.length);
  choose(field, list, option);
  option.scrollIntoView({ block: "nearest" });
  return true;
}
