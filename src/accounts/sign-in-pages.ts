import { readForm } from "../core/body.ts";
import type { Context } from "../core/context.ts";
import { RelayError } from "../core/errors.ts";
import { html } from "../core/html.ts";
import { type Call, type Route, redirect } from "../core/http.ts";
import { cardPage, HOME_PATH, pageRoute } from "../ui/mod.ts";
import { LINK_PATH, peekLink, spendLink } from "./links.ts";
import { LOGIN_PATH, safeNext } from "./page-guard.ts";
import { checkPasscode } from "./passcode.ts";
import { startSession } from "./sessions.ts";

export function signInPages(ctx: Context): Route[] {
  return [
    pageRoute(ctx, "GET", LOGIN_PATH, (call) => loginPage(call, safeNext(ctx, call.url.searchParams.get("next")))),
    pageRoute(ctx, "POST", LOGIN_PATH, (call) => signInWithPasscode(ctx, call)),
    pageRoute(ctx, "GET", `${LINK_PATH}/:secret`, (call) => confirmLinkPage(ctx, call)),
    pageRoute(ctx, "POST", `${LINK_PATH}/:secret`, (call) => signInWithLink(ctx, call)),
  ];
}

function loginPage(call: Call, next: string, failure?: RelayError): Response {
  return cardPage(call, {
    title: "Sign in to Relay",
    failure,
    body: html`
      <form class="stack" method="post" action="${LOGIN_PATH}">
        <input type="hidden" name="next" value="${next}">
        <label class="field">
          <span>Admin passcode</span>
          <input type="password" name="passcode" autocomplete="current-password" required autofocus>
        </label>
        <button class="button primary">Sign in</button>
      </form>
      <p class="hint">Not the admin? Open the sign-in link that you were sent, or ask an admin for one.</p>`,
  });
}

async function signInWithPasscode(ctx: Context, call: Call): Promise<Response> {
  const form = await readForm(call.request);
  const next = safeNext(ctx, form.get("next") ?? call.url.searchParams.get("next"));
  try {
    const admin = checkPasscode(ctx, call, form.get("passcode") ?? "");
    return redirect(next, { "Set-Cookie": await ctx.db.write((tx) => startSession(ctx, tx, admin.id)) });
  } catch (error) {
    if (error instanceof RelayError) return loginPage(call, next, error);
    throw error;
  }
}

function confirmLinkPage(ctx: Context, call: Call): Response {
  const user = peekLink(ctx.db, call.params.secret ?? "", ctx.clock());
  return cardPage(call, {
    title: "Sign in to Relay",
    body: html`
      <p>This link signs you in as <strong>${user.login}</strong> on this device. It works once.</p>
      <form class="stack" method="post" action="${call.url.pathname}">
        <button class="button primary" autofocus>Continue as ${user.login}</button>
      </form>`,
  });
}

async function signInWithLink(ctx: Context, call: Call): Promise<Response> {
  const cookie = await ctx.db.write((tx) => {
    const user = spendLink(tx, call.params.secret ?? "", ctx.clock());
    return startSession(ctx, tx, user.id);
  });
  return redirect(HOME_PATH, { "Set-Cookie": cookie });
}
