import type { Actor } from "../core/actor.ts";
import { isFromThisMachine, requireSameOrigin } from "../core/caller.ts";
import type { Context } from "../core/context.ts";
import { RelayError } from "../core/errors.ts";
import { type Call, cookieOf } from "../core/http.ts";
import type { RateLimit } from "../core/rate-limit.ts";
import { MINUTE } from "../core/time.ts";
import { SESSION_COOKIE, sessionActor } from "./sessions.ts";
import { TOKEN_PREFIX, tokenActor } from "./tokens.ts";
import { localActor } from "./users.ts";

const REQUESTS: RateLimit = { what: "requests", count: 1200, period: MINUTE };

export type AccessTokenVerifier = (token: string) => Promise<Actor | undefined>;

/** The caller of a page, the API or a stream, if anyone: by bearer token, else by cookie, else by `--local`. */
export function identify(ctx: Context, call: Call): Actor | undefined {
  const bearer = bearerOf(call.request);
  const actor =
    bearer === undefined
      ? (cookieActor(ctx, call) ?? machineActor(ctx, call))
      : (tokenActor(ctx, bearer) ?? sessionActor(ctx, bearer));
  if (actor) countRequest(ctx, actor);
  return actor;
}

export function authenticate(ctx: Context, call: Call): Actor {
  return identify(ctx, call) ?? refuse(call);
}

/** MCP takes API tokens and OAuth access tokens, and never a cookie, since any origin may call it. */
export async function authenticateAgent(ctx: Context, call: Call, verify: AccessTokenVerifier): Promise<Actor> {
  const bearer = bearerOf(call.request);
  let actor: Actor | undefined;
  if (bearer === undefined) actor = machineActor(ctx, call);
  else actor = bearer.startsWith(TOKEN_PREFIX) ? tokenActor(ctx, bearer) : await verify(bearer);
  if (!actor) refuse(call);
  countRequest(ctx, actor);
  return actor;
}

/** Counted for each credential, so that a runaway script does not lock its owner out of the browser. */
export function countRequest(ctx: Context, actor: Actor): void {
  ctx.limiter.take(REQUESTS, `${actor.userId} ${actor.credential.id}`);
}

/** A proxy's own `Basic` credentials are not meant for Relay. Anything else that is not a token is a bad token. */
function bearerOf(request: Request): string | undefined {
  const header = request.headers.get("authorization");
  if (header === null || /^basic /i.test(header)) return;
  return /^bearer +(\S+)$/i.exec(header)?.[1] ?? "";
}

function cookieActor(ctx: Context, call: Call): Actor | undefined {
  const { request } = call;
  const cookie = cookieOf(request, SESSION_COOKIE);
  const actor = cookie ? sessionActor(ctx, cookie) : undefined;
  const onlyReads = (request.method === "GET" || request.method === "HEAD") && !request.headers.has("upgrade");
  if (actor && !onlyReads) requireSameOrigin(ctx.settings, call);
  return actor;
}

function machineActor(ctx: Context, call: Call): Actor | undefined {
  if (ctx.settings.local && isFromThisMachine(ctx.settings, call)) return localActor(ctx.db);
}

function refuse({ request }: Call): never {
  throw new RelayError(
    "UNAUTHORIZED",
    bearerOf(request) === undefined
      ? "Sign in, or send a token as Authorization: Bearer TOKEN."
      : "That token is unknown, expired or revoked. Send a current one as Authorization: Bearer TOKEN.",
  );
}
