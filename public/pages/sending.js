// The browser's half of `sends` and `refreshing`.
import { on } from "../app/dom.js";
import { recall, remember } from "../app/storage.js";
import { toast } from "../app/toast.js";

/** Has every refreshing part of the page fetched again. */
export function announceChange() {
  document.body.dispatchEvent(new Event("changed"));
  document.dispatchEvent(new Event("inbox-changed"));
}

const isSending = ({ sourceElement }) => "sends" in sourceElement.dataset;

document.addEventListener("htmx:before:request", ({ detail: { ctx } }) => {
  const { request, sourceElement, vals } = ctx;
  if (!isSending(ctx) || !request.body) return;
  const fields = Object.fromEntries(request.body);
  // A field that was left alone must not undo what someone else has made of it meanwhile.
  if (request.method === "PATCH") {
    for (const { name, value, defaultValue } of sourceElement.elements ?? []) {
      if (value === defaultValue) delete fields[name];
    }
  }
  request.body = JSON.stringify({ ...fields, ...vals });
  request.headers["Content-Type"] = "application/json";
});

document.addEventListener("htmx:after:request", ({ detail: { ctx } }) => {
  if (!isSending(ctx) || ctx.response.status >= 400) return;
  const source = ctx.sourceElement;
  source.dispatchEvent(new Event("sent", { bubbles: true }));
  if (ctx.hx.redirect) return remember("toast", source.dataset.sends || undefined);
  if (source.matches("form, [data-closes-when-done]")) source.closest("dialog")?.close();
  if (source.matches("[data-resets]")) source.reset();
  if (source.dataset.sends) toast(source.dataset.sends);
  announceChange();
});

// A fetched dialog would go on refreshing, and may hold a secret.
document.addEventListener("close", ({ target }) => target.matches("#dialogs > dialog") && target.remove(), true);

// When the control that had the focus leaves the page, the keyboard goes on from where it stood.
document.addEventListener("htmx:before:swap", ({ detail: { ctx } }) => {
  const item = document.activeElement.closest("li");
  if (!item || !ctx.target.contains(item)) return;
  const [before, after, list] = [item.previousElementSibling, item.nextElementSibling, item.parentElement];
  const restore = () => {
    if (document.activeElement !== document.body) return;
    const nearest = [item, after, before?.nextElementSibling, before, list].find((each) => each?.isConnected);
    nearest?.querySelector("a, button")?.focus({ preventScroll: true });
  };
  document.addEventListener("htmx:after:swap", restore, { once: true });
});

on("keydown", "form textarea", ({ form }, event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
});

if (recall("toast")) toast(recall("toast"));
remember("toast");
