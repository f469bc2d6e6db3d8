import { type Content, type Html, html } from "../core/html.ts";
import { type IconName, icon } from "./icons.ts";

const HUES = 8;
const MAX_COUNT = 99;

/** Initials on a colour that follows from the login. `size` is a class: small is 20 px, the usual 36, large 56. */
export function avatar({ login, name }: { login: string; name: string }, size: "small" | "large" | "" = ""): Html {
  const words = name.match(/[\p{L}\p{N}]+/gu) ?? [login];
  const initials = words.slice(0, size === "small" ? 1 : 2).map(([first]) => first);
  const hue = Bun.hash.crc32(login) % HUES;
  return html`<span class="avatar ${size}" data-hue="${hue}" data-initials="${initials.join("")}" aria-hidden="true"></span>`;
}

/** A number on the accent colour. It is hidden at zero, so that a script can raise it later. */
export function countBadge(count: number): Html {
  return html`<span class="count" ${count === 0 && "hidden"}>${count > MAX_COUNT ? `${MAX_COUNT}+` : count}</span>`;
}

export function badge(label: Content, tone: "accent" | "success" | "warning" | "danger" | "" = ""): Html {
  return html`<span class="badge ${tone}">${label}</span>`;
}

/** Shown in the reader's time zone: `time` is 14:05, `date` 3 May 2026, `full` both, and `ago` "5 min ago". */
export function localTime(iso: string, format: "time" | "date" | "full" | "ago" = "ago"): Html {
  return html`<time datetime="${iso}" data-format="${format}">${iso.slice(0, 16).replace("T", " ")} UTC</time>`;
}

export function iconButton(name: IconName, label: string, attributes?: Html): Html {
  return html`<button type="button" class="icon-button" aria-label="${label}" title="${label}" ${attributes}>${icon(name)}</button>`;
}

export function iconLink(name: IconName, label: string, href: string): Html {
  return html`<a class="icon-button" href="${href}" aria-label="${label}" title="${label}">${icon(name)}</a>`;
}

/** `control` is an input, a select or a textarea. */
export function field(label: string, control: Html, hint?: Content): Html {
  return html`<label class="field"><span>${label}</span>${control}${hint && html`<span class="hint">${hint}</span>`}</label>`;
}

/** `control` is a checkbox or a radio button. */
export function choice(control: Html, label: Content, hint?: Content): Html {
  return html`<label class="choice">${control}<span>${label}${hint && html`<span class="hint">${hint}</span>`}</span></label>`;
}

export interface Link {
  label: string;
  href: string;
  current?: boolean;
  icon?: IconName;
  /** Stands at the far end: a count or a badge. */
  end?: Content;
}

function link(className: string, { label, href, current, icon: name, end }: Link): Html {
  return html`<a class="${className}" href="${href}" ${current && html`aria-current="page"`}>${name && icon(name)}<bdi class="truncate">${label}</bdi>${end}</a>`;
}

export function tabs(label: string, links: readonly Link[]): Html {
  return html`<nav class="tabs" aria-label="${label}">${links.map((each) => link("tab", each))}</nav>`;
}

export function navLink(target: Link): Html {
  return link("nav-link", target);
}

/** A titled group of `navLink`s in the sidebar, with an optional `iconButton` beside its title. */
export function navGroup(title: string, links: Content, action?: Content): Html {
  return html`<div class="nav-group" role="group" aria-label="${title}">
    <div class="nav-title"><bdi class="truncate">${title}</bdi>${action}</div>${links}</div>`;
}

export function emptyState(options: { icon: IconName; title: string; text: Content; action?: Content }): Html {
  return html`<div class="empty">
    <span class="empty-icon">${icon(options.icon)}</span><h2>${options.title}</h2><p>${options.text}</p>${options.action}
  </div>`;
}

/** Opened by a button with `data-opens="ID"`, or at once when htmx puts it in `#dialogs`. `data-closes` closes it. */
export function dialog(id: string, title: string, body: Content): Html {
  return html`<dialog class="dialog" id="${id}" aria-labelledby="${id}-title">
    <header><h2 id="${id}-title" dir="auto">${title}</h2></header>
    <div class="stack">${body}</div>
    ${iconButton("close", "Close", html`data-closes`)}
  </dialog>`;
}

/** The attributes of a button that fetches a `dialog` and shows it. */
export function opensDialog(url: string): Html {
  return html`hx-get="${url}" hx-target="#dialogs" hx-swap="innerHTML" aria-haspopup="dialog"`;
}

/** A "more" button and its menu. Items are links or buttons with the class `menu-item`. */
export function menu(id: string, label: string, items: Content): Html {
  return html`${iconButton("more", label, html`popovertarget="${id}"`)}<div class="menu" id="${id}" popover>${items}</div>`;
}
