import type { Actor } from "../core/actor.ts";
import type { Context } from "../core/context.ts";
import { type Call, type Method, type Route, redirect } from "../core/http.ts";
import { HOME_PATH, pageRoute } from "../ui/mod.ts";
import { authenticate, identify } from "./authenticate.ts";

export const LOGIN_PATH = "/relay/login";
export const CONNECT_GITHUB_PATH = "/relay/github";
const MAX_NEXT_LENGTH = 8192;

export function loginUrl(next: string): string {
  return `${LOGIN_PATH}?${new URLSearchParams({ next })}`;
}

/** Where to go after signing in: a path on this origin, and not a step of signing in, which would loop. */
export function safeNext(ctx: Context, next: string | null | undefined): string {
  const { origin, auth } = ctx.settings.urls;
  const url = next && next.length <= MAX_NEXT_LENGTH ? URL.parse(next, origin) : null;
  if (url?.origin !== origin || !/^\/(?!\/)/.test(url.pathname)) return HOME_PATH;
  const isConsentPage = origin + url.pathname === `${auth}/authorize`;
  if (/^(\/relay)?\/auth\//.test(url.pathname) && !isConsentPage) return HOME_PATH;
  return url.pathname + url.search + url.hash;
}

/** A page or form for signed-in people. Others are sent to sign in and then brought back. */
export function signedInRoute(
  ctx: Context,
  method: Method,
  path: string,
  handle: (call: Call, actor: Actor) => Response | Promise<Response>,
): Route {
  return pageRoute(ctx, method, path, (call) => {
    // Redirecting a form or a fragment would lose what was typed, so those get the error.
    const isNavigation = method === "GET" && !call.request.headers.has("hx-request");
    const actor = isNavigation ? identify(ctx, call) : authenticate(ctx, call);
    return actor ? handle(call, actor) : redirect(loginUrl(call.url.pathname + call.url.search));
  });
}
