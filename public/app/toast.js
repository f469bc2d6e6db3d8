import { element } from "./dom.js";

const SHOWN_FOR = { "": 3000, danger: 10_000 };
const toasts = document.getElementById("toasts");

/** `content` is text or nodes. */
export function toast(content, tone = "") {
  const made = element("p", { className: `toast ${tone}` }, ...[content].flat());
  for (const old of [...toasts.children]) if (old.textContent === made.textContent) old.remove();
  // Shown anew, so that it lies above any dialog opened since.
  toasts.togglePopover(false);
  toasts.showPopover();
  toasts.append(made);
  setTimeout(() => made.remove(), SHOWN_FOR[tone]);
}

// Sent by a reply's header: HX-Trigger: {"toast": "Saved"}
document.addEventListener("toast", ({ detail }) => toast(detail.value));
