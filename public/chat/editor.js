import { fromTemplate, isComposing } from "../app/dom.js";
import { showFailure } from "../app/errors.js";
import { api } from "../app/request.js";
import { suggestMentions } from "./people-picker.js";
import { apiPath } from "./room.js";
import { fitToText, offerFocus, submitOnEnter } from "./text-box.js";

export async function startEditing(message) {
  const path = `${apiPath}/messages/${message.dataset.id}`;
  const composer = message.closest(".timeline").nextElementSibling.querySelector("textarea");
  const current = await api("GET", path).catch(showFailure);
  if (!current || message.querySelector(".editor")) return;

  const form = fromTemplate("message-editor");
  const box = form.querySelector("textarea");
  function close() {
    form.remove();
    offerFocus(composer);
  }

  const list = Object.assign(form.querySelector(".suggestions"), { id: `people-for-${message.dataset.id}` });
  suggestMentions(box, list);
  submitOnEnter(box);
  box.addEventListener("input", () => fitToText(box));
  form.addEventListener("reset", close);
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || event.defaultPrevented || isComposing(event)) return;
    event.preventDefault();
    close();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    api("PATCH", path, { content: box.value }).then(close, (failure) => showFailure(failure, form));
  });

  box.value = current.content;
  message.querySelector(".message-text").after(form);
  fitToText(box);
  box.focus();
  form.scrollIntoView({ block: "nearest" });
}
