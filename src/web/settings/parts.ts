import { type Content, type Html, html } from "../../core/html.ts";

/** A titled part of a page. `action` is a button beside the title. */
export function pageSection(about: { title: string; text?: Content; action?: Content }, body?: Content): Html {
  return html`<section class="section">
    <header><div class="grow"><h2 dir="auto">${about.title}</h2>${about.text && html`<p>${about.text}</p>`}</div>${about.action}</header>
    ${body}
  </section>`;
}
