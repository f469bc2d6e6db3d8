import { findUserByLogin, insertUser } from "../../accounts/mod.ts";
import { maySee } from "../../chat/mod.ts";
import { readBytes } from "../../core/body.ts";
import type { Context } from "../../core/context.ts";
import { sha256 } from "../../core/crypto.ts";
import { decodeText } from "../../core/encoding.ts";
import { RelayError } from "../../core/errors.ts";
import { API_ROOT, type Call, type Route } from "../../core/http.ts";
import { isRecord, parseJson } from "../../core/json.ts";
import type { RateLimit } from "../../core/rate-limit.ts";
import type { Reader, Tx } from "../../core/sql.ts";
import { MINUTE } from "../../core/time.ts";
import { getRoom } from "../../rooms/mod.ts";
import { postLongMessage } from "../long-message.ts";
import { type HookFormat, isSigned, type Notice } from "./format.ts";
import { github } from "./github.ts";
import { findHookByToken, type HookRow, saveHook } from "./hooks.ts";
import { raiseAlert, withdrawButtons } from "./pagerduty/alerts.ts";
import { pagerDuty } from "./pagerduty/events.ts";
import { slack } from "./slack/message.ts";

export const HOOKS_PATH = `${API_ROOT}/hooks`;

const FORMATS: Record<HookRow["kind"], HookFormat> = { slack, github, pagerduty: pagerDuty };
const CALLS: RateLimit = { what: "calls to this hook", count: 600, period: MINUTE };

export function hookRoute(ctx: Context): Route {
  const summary = "Posts what a Slack client, GitHub or PagerDuty sends. The URL is the credential";
  return {
    method: "POST",
    path: `${HOOKS_PATH}/:token`,
    doc: { name: "call_hook", summary, produces: "text/plain", open: true },
    handle: (call) => receive(ctx, call),
  };
}

async function receive(ctx: Context, { request, params: { token = "" } }: Call): Promise<Response> {
  const { id, kind, secret } = getLiveHook(ctx.db, token);
  ctx.limiter.take(CALLS, id);
  const format = FORMATS[kind];
  const body = await readBytes(request, format.maxBytes);
  if (secret !== null && !isSigned(format, secret, body, request.headers)) {
    const header = format.signature?.header;
    throw new RelayError("UNAUTHORIZED", `${header} is missing or wrong. Give both sides the same secret.`);
  }
  const notice = format.read(parsePayload(body), request.headers);
  if (notice) await ctx.db.write((tx) => post(tx, getLiveHook(tx, token), notice, ctx.clock()));
  return new Response("ok");
}

/** A hook posts only where the room's owner still could. */
function getLiveHook(db: Reader, token: string): HookRow {
  const hook = findHookByToken(db, token);
  if (!hook) throw new RelayError("NOT_FOUND", "There is no such hook. It, or its channel, may have been deleted.");
  if (maySee(db, getRoom(db, hook.roomId).ownerId ?? "", hook)) return hook;
  throw new RelayError("FORBIDDEN", "The room's owner is disabled or has left this hook's channel, so it cannot post.");
}

/** JSON, or a form with JSON in `payload`. The body decides, since `curl -d` calls everything a form. */
function parsePayload(body: Uint8Array): Record<string, unknown> {
  const decoded = decodeText(body);
  if (decoded.encoding === "windows-1252") {
    throw new RelayError("INVALID_JSON", "The request body is not valid UTF-8. Send it as UTF-8.");
  }
  const text = decoded.text.trim();
  const inForm = text.startsWith("{") ? null : new URLSearchParams(text).get("payload");
  const payload = inForm === null ? parseJson(text, "The request body") : parseJson(inForm, "The form's payload");
  if (isRecord(payload)) return payload;
  throw new RelayError("INVALID_INPUT", "The payload must be a JSON object.");
}

function post(tx: Tx, hook: HookRow, { content, deliveryId, via, incident }: Notice, now: number): void {
  if (deliveryId && !isFirstReceipt(tx, hook.id, deliveryId, now)) return;
  const { roomId, channelId } = hook;
  const authorId = authorOf(tx, hook.kind, now);
  const row = postLongMessage(tx, { roomId, channelId, threadId: null, authorId, via: via || hook.name, content }, now);
  if (incident) withdrawButtons(tx, hook.id, incident.id, now);
  if (incident?.isWaiting) raiseAlert(tx, row, hook.id, incident.id, now);
  saveHook(tx, { ...hook, lastUsedAt: now });
}

function isFirstReceipt(tx: Tx, hookId: string, deliveryId: string, now: number): boolean {
  const sql = "INSERT OR IGNORE INTO hook_receipts VALUES ($hookId, $hash, $now)";
  return tx.run(sql, { hookId, hash: sha256(deliveryId), now }).changes > 0;
}

/** One account for each kind. Nobody can register or mention a login with brackets, and it enters no room. */
function authorOf(tx: Tx, kind: HookRow["kind"], createdAt: number): string {
  const login = `${kind}[hook]`;
  return (findUserByLogin(tx, login) ?? insertUser(tx, { login, name: FORMATS[kind].author, role: "bot", createdAt }))
    .id;
}
