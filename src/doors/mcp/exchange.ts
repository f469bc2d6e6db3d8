import type { Actor } from "../../core/actor.ts";
import { isRecord, parseJson } from "../../core/json.ts";

/** One JSON-RPC body from a known caller. */
export interface Exchange {
  actor: Actor;
  url: URL;
  body: unknown;
  signal: AbortSignal;
}

export type Era = (exchange: Exchange) => Promise<Response>;

export function claimedRevision(body: unknown): unknown {
  if (!isRecord(body) || !isRecord(body.params) || !isRecord(body.params._meta)) return;
  return body.params._meta["io.modelcontextprotocol/protocolVersion"];
}

/** The SDKs refuse `Accept` and session headers that real clients send, so they are shown a request with neither fault. */
export function sdkRequest(url: URL, headers: Record<string, string> = {}, signal: AbortSignal | null = null): Request {
  return new Request(url.href, {
    method: "POST",
    headers: { "Content-Type": "application/json", Accept: "application/json, text/event-stream", ...headers },
    signal,
  });
}

/** Some clients send `null` for absent parts of a message, or all of a tool's arguments as one string. */
export function mendMessage(message: unknown): unknown {
  if (Array.isArray(message)) return message.map(mendMessage);
  if (!isRecord(message)) return message;
  const { params, ...rest } = message;
  if (!isRecord(params)) return params === null ? rest : message;
  const present = Object.fromEntries(Object.entries(params).filter(([, value]) => value !== null));
  if (typeof present.arguments === "string") {
    present.arguments = parseJson(present.arguments.trim() || "{}", "The tool's arguments string");
  }
  return { ...rest, params: present };
}
