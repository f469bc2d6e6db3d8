import { type Html, html } from "../../../core/html.ts";
import { field } from "../../../ui/mod.ts";

/** Takes logins, and suggests them as they are typed. */
export function peopleField(label: string, hint: string, attributes?: Html): Html {
  const input = html`<input name="logins" data-picks-people role="combobox" aria-expanded="false" aria-autocomplete="list"
    aria-controls="people-found" autocomplete="off" autocapitalize="off" spellcheck="false" maxlength="4000" ${attributes}>`;
  return html`<div class="people-field">${field(label, input, hint)}
    <div class="suggestions" id="people-found" role="listbox" aria-label="Suggestions" hidden></div></div>`;
}

export function loginsIn(typed = ""): string[] {
  return typed.split(/[\s,@]+/).filter(Boolean);
}
