// The browser's half of `sends`.
import { on } from "../app/dom.js";
import { recall, remember } from "../app/storage.js";
import { toast } from "../app/toast.js";

const TYPED_FIELDS = "textarea, input:not([type=hidden], [type=checkbox], [type=radio])";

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
    for (const { name, value, defaultValue } of sourceElement.querySelectorAll(TYPED_FIELDS)) {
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

on("keydown", "form textarea", ({ form }, event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
});

if (recall("toast")) toast(recall("toast"));
remember("toast");
