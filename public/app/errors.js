import { element } from "./dom.js";
import { Failure } from "./request.js";
import { toast } from "./toast.js";

/** A failure's message and, if signing in would mend it, a link that does so without leaving this page. */
export function explain({ message, status }) {
  if (status !== 401) return [message];
  return [message, " ", element("a", { href: "/relay/login", target: "_blank" }, "Sign in again")];
}

/** The API names a field as programs do, as in "webhookUrl must be…". The person knows it by its label. */
function withLabel(message, form) {
  return message.replace(
    /^\w+(?= )/,
    (name) => form.querySelector(`.field:has([name="${name}"]) > span`)?.textContent ?? name,
  );
}

/** Inside the form that `source` belongs to, or else as a toast. */
export function showFailure(failure, source) {
  const form = source?.closest("form:not([data-toast-errors])");
  if (!form?.checkVisibility()) return toast(explain(failure), "danger");
  clearFailure(form);
  const words = explain({ status: failure.status, message: withLabel(failure.message, form) });
  const notice = element("p", { className: "notice danger form-error", role: "alert" }, ...words);
  const buttons = form.querySelector(":scope > .form-actions");
  form.insertBefore(notice, buttons);
  notice.scrollIntoView({ block: "nearest" });
}

export function clearFailure(source) {
  source.closest("form")?.querySelector(".form-error")?.remove();
}

document.addEventListener("htmx:before:request", ({ detail }) => clearFailure(detail.ctx.sourceElement));

// htmx would swap an error in, over what was typed. One that comes as HTML was written for that.
document.addEventListener("htmx:after:request", (event) => {
  const { response, text, sourceElement } = event.detail.ctx;
  const isPage = response.headers.get("content-type")?.startsWith("text/html");
  if (response.status < 400 || (isPage && response.headers.has("content-security-policy") && response.status < 500))
    return;
  event.preventDefault();
  showFailure(new Failure(response.status, text), sourceElement);
});

document.addEventListener("htmx:error", ({ detail: { ctx } }) => {
  if (ctx && !ctx.response && !ctx.sourceElement.matches("[data-quiet]"))
    showFailure(new Failure(0), ctx.sourceElement);
});
