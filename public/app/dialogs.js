import { element, on, parse } from "./dom.js";
import { request } from "./request.js";

const host = document.getElementById("dialogs");

export function openDialog(dialog) {
  if (dialog.open) return;
  dialog.showModal();
  dialog.dispatchEvent(new Event("opened"));
}

/** Fetches a dialog and shows it, as `opensDialog` does for a button. */
export async function showDialog(url) {
  host.replaceChildren(parse(await request("GET", url)));
  htmx.process(host);
}

/** Resolves to whether the person agreed. */
export function confirmAction(question, verb = "Confirm") {
  const buttons = element(
    "form",
    { method: "dialog", className: "form-actions" },
    element("button", { className: "button" }, "Cancel"),
    element("button", { className: "button primary danger", value: "yes" }, verb),
  );
  const body = element("div", { className: "stack" }, element("p", {}, question), buttons);
  const dialog = element("dialog", { className: "dialog confirm", role: "alertdialog", ariaLabel: question }, body);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}

on("click", "[data-opens]", (button) => openDialog(document.getElementById(button.dataset.opens)));
on("click", "[data-closes]", (button) => button.closest("dialog").close());

// Only the backdrop has the dialog itself as its target. A stray press there must not throw away what was typed.
on("pointerdown", "dialog", (dialog, { target }) => {
  const typed = [...dialog.querySelectorAll("form :is(input, textarea)")].some((it) => it.value !== it.defaultValue);
  if (target === dialog && !typed) dialog.close();
});

new MutationObserver(() => {
  const dialog = host.querySelector("dialog");
  if (dialog) openDialog(dialog);
}).observe(host, { childList: true });

// hx-confirm asks the question, and data-confirm names the button that agrees.
document.addEventListener("htmx:confirm", async (event) => {
  event.preventDefault();
  const { ctx, issueRequest, dropRequest } = event.detail;
  if (await confirmAction(ctx.confirm, ctx.sourceElement.dataset.confirm)) issueRequest();
  else dropRequest();
});
