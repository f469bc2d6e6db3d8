import { type Content, type Html, html } from "../../core/html.ts";
import { codeBlock, dialog } from "../../ui/mod.ts";

/** Values that Relay will not show again, each under its name and with a copy button. */
export function secretsDialog(title: string, secrets: Record<string, string | undefined>, advice: Content): Html {
  const shown = Object.entries(secrets).map(
    ([name, value]) =>
      value &&
      html`<div class="field wrapping" role="group" aria-label="${name}"><span>${name}</span>${codeBlock(value)}</div>`,
  );
  const [first, second] = Object.values(secrets).filter(Boolean);
  return dialog(
    "secrets",
    title,
    html`<p class="notice warning roomy">Copy now: Relay will not show this again.</p>
      ${shown}
      <p class="hint">${advice}</p>
      <div class="form-actions">
        <button type="button" class="button" data-closes>Done</button>
        ${!second && html`<button type="button" class="button primary" data-copy="${first}" autofocus>Copy</button>`}
      </div>`,
  );
}
