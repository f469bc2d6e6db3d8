// What is typed into a form with `data-draft` survives a reload, until it has been sent.
import { on } from "../app/dom.js";
import { recall, remember } from "../app/storage.js";
import { toast } from "../app/toast.js";

const keyOf = (form) => `draft ${form.dataset.draft}`;

function keepDraft(form) {
  const isEdited =
    "unsaved" in form.dataset ||
    [...form.querySelectorAll("textarea")].some((area) => area.value !== area.defaultValue);
  remember(keyOf(form), isEdited ? Object.fromEntries(new FormData(form)) : undefined);
}

on("input", "[data-draft]", keepDraft);
on("sent", "[data-draft]", (form) => remember(keyOf(form)));
on("click", "[data-discards]", (link) => remember(keyOf(link.closest("form"))));

for (const form of document.querySelectorAll("[data-draft]")) {
  const draft = recall(keyOf(form));
  if (!draft) continue;
  for (const [name, value] of Object.entries(draft)) if (form.elements[name]) form.elements[name].value = value;
  form.querySelector("textarea").dispatchEvent(new Event("input", { bubbles: true }));
  toast("Your unsaved draft is back.");
}
