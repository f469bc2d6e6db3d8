import { isComposing, on } from "../app/dom.js";
import { choose, chosenIn, moveChoice } from "../app/options.js";
import { people, personRow, refreshMembers } from "./people.js";

const MOST_SHOWN = 6;

/** After an @ in a message. */
export function suggestMentions(box, list) {
  suggest(box, list, { pattern: /(?<=(?:^|[^\w@/.+`-])@)[\p{L}\p{N}_-]*$/u, ending: " ", here: true });
}

const prepared = new WeakSet();

// In a field that takes logins.
on("input", "[data-picks-people]", (field) => {
  if (prepared.has(field)) return;
  prepared.add(field);
  const list = field.closest(".people-field").querySelector(".suggestions");
  suggest(field, list, { pattern: /[^\s,@]+$/, ending: ", ", here: false })();
});

/** `pattern` matches the name being typed at the caret. Returns a way to look at once. */
function suggest(field, list, { pattern, ending, here }) {
  const typed = () => pattern.exec(field.value.slice(0, field.selectionStart))?.[0];
  let dismissed = false;

  function show(found) {
    const chosen = chosenIn(list)?.dataset.login;
    const rows = found.map((person) => personRow(person, "div", { role: "option", id: `${list.id}-${person.id}` }));
    list.replaceChildren(...rows);
    list.hidden = rows.length === 0;
    if (field.role === "combobox") field.ariaExpanded = !list.hidden;
    choose(field, list, rows.find(({ dataset }) => dataset.login === chosen) ?? rows[0]);
  }

  function matches() {
    const start = typed()?.toLowerCase();
    if (start === undefined || dismissed || document.activeElement !== field) return [];
    const words = ({ login, name }) => `${login} ${name}`.toLowerCase().split(/\s+/);
    const isExact = ({ login }) => login.toLowerCase() === start;
    return people({ here })
      .filter((person) => words(person).some((word) => word.startsWith(start)))
      .sort((a, b) => isExact(b) - isExact(a))
      .slice(0, MOST_SHOWN);
  }

  async function look() {
    dismissed = false;
    choose(field, list, undefined);
    show(matches());
    if (typed() === undefined) return;
    await refreshMembers();
    show(matches());
  }

  function pick({ dataset }) {
    const end = field.selectionStart;
    field.setRangeText(dataset.login + ending, end - (typed()?.length ?? 0), end, "end");
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  field.addEventListener("input", look);
  // Elsewhere the list takes up room, and closing it would move a button from under the pointer.
  if (field.closest(".composer")) field.addEventListener("blur", () => show([]));
  field.addEventListener("click", () => show(matches()));
  field.addEventListener("keydown", (event) => {
    if (list.hidden || isComposing(event) || moveChoice(field, list, event)) return;
    if (!["Enter", "Tab", "Escape"].includes(event.key) || event.shiftKey) return;
    // Enter after a login that is already whole, or after the caret has left it, means send.
    const isWhole = event.key === "Enter" && [undefined, chosenIn(list).dataset.login].includes(typed());
    if (!isWhole) event.preventDefault();
    if (event.key !== "Escape" && !isWhole) return pick(chosenIn(list));
    dismissed = true;
    show([]);
  });
  list.addEventListener("mousedown", (event) => event.preventDefault());
  on("click", "[role=option]", pick, list);
  return look;
}
