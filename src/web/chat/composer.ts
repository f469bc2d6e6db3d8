import { MAX_CONTENT_LENGTH } from "../../chat/mod.ts";
import { type Html, html } from "../../core/html.ts";
import { icon, iconButton } from "../../ui/mod.ts";

/** `id` tells the conversation's composer from the thread's. */
export function composer(id: string, label: string): Html {
  return html`<form class="composer" id="${id}" data-limit="${MAX_CONTENT_LENGTH}">
    <div class="composer-box">
      <div class="suggestions" id="${id}-people" role="listbox" aria-label="People" hidden></div>
      <ul class="uploads" aria-label="Attachments" hidden></ul>
      ${iconButton("paperclip", "Attach files", html`data-attaches`)}
      <textarea class="text-box" rows="1" dir="auto" aria-label="${label}" placeholder="${label}" aria-autocomplete="list"
        aria-controls="${id}-people"></textarea>
      <button class="icon-button send" aria-label="Send" title="Send">${icon("arrow-up")}</button>
      <input type="file" multiple hidden>
    </div>
    <div class="composer-status"><span class="typing truncate"></span><span class="allowance"></span></div>
  </form>`;
}
