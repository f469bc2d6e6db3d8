import { type Content, type Html, html } from "../../core/html.ts";
import { codeBlock, dialog, icon } from "../../ui/mod.ts";
import { type RoomView, roomPath } from "../shell/mod.ts";

export const SETTINGS_ROUTE = "/relay/app/:slug/settings";

export function settingsPath(room: RoomView, ...steps: string[]): string {
  return [roomPath(room), "settings", ...steps].join("/");
}

export function addButton(label: string, dialogId: string): Html {
  return html`<button type="button" class="button primary small" data-opens="${dialogId}">${icon("plus")}${label}</button>`;
}

/** `subject` tells a screen reader which of a list's like buttons this is. */
export function smallButton(label: string, subject: string, attributes: Html, tone: "danger" | "" = ""): Html {
  return html`<button type="button" class="button small ${tone}" aria-label="${label} ${subject}" ${attributes}>${label}</button>`;
}

export function saveButton(): Html {
  return html`<div class="form-actions"><button class="button primary">Save</button></div>`;
}

/** Values that Relay will not show again, each under its name and with a copy button. */
export function secretsDialog(title: string, secrets: Record<string, string | undefined>, advice: Content): Html {
  const shown = Object.entries(secrets).map(
    ([name, value]) =>
      value &&
      html`<div class="field wrapping" role="group" aria-label="${name}"><span>${name}</span>${codeBlock(value)}</div>`,
  );
  return dialog(
    "secrets",
    title,
    html`<p class="notice warning roomy">Copy now: Relay will not show this again.</p>
      ${shown}
      <p class="hint">${advice}</p>
      <div class="form-actions"><button type="button" class="button primary" data-closes>Done</button></div>`,
  );
}
