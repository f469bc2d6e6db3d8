import { type Html, html } from "../core/html.ts";
import { assetUrl } from "./assets.ts";

/** The symbols in `public/icons.svg`. */
export type IconName =
  | "archive"
  | "arrow-down"
  | "arrow-up"
  | "at"
  | "back"
  | "bell"
  | "board"
  | "bookmark"
  | "chat"
  | "check"
  | "close"
  | "code"
  | "copy"
  | "down"
  | "download"
  | "edit"
  | "file"
  | "forward"
  | "hash"
  | "history"
  | "home"
  | "inbox"
  | "key"
  | "knowledge"
  | "link"
  | "lock"
  | "menu"
  | "more"
  | "notebook"
  | "paperclip"
  | "people"
  | "plug"
  | "plus"
  | "reply"
  | "search"
  | "settings"
  | "sign-out"
  | "smile"
  | "trash"
  | "warning";

export function icon(name: IconName): Html {
  return html`<svg class="icon" aria-hidden="true"><use href="${assetUrl("icons.svg")}#${name}"/></svg>`;
}
