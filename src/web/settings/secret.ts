import { type Content, type Html, html } from "../../core/html.ts";
import { codeBlock, dialog, localTime } from "../../ui/mod.ts";

/** Shows what Relay keeps only as a hash, and so cannot show again. */
export function secretDialog(title: string, secret: string, advice: Content): Html {
  return dialog(
    "secret",
    title,
    html`<div class="wrapping">${codeBlock(secret)}</div>
      <p class="hint">${advice}</p>
      <div class="form-actions">
        <button type="button" class="button" data-closes>Done</button>
        <button type="button" class="button primary" data-copy="${secret}" autofocus>Copy</button>
      </div>`,
  );
}

export function signInLinkDialog(login: string, link: { url: string; expiresAt: string }): Html {
  const advice = html`Whoever opens it signs in as <strong>@${login}</strong>. It works once, until ${localTime(link.expiresAt, "date")}.`;
  return secretDialog("Sign-in link", link.url, advice);
}
