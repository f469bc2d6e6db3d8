import type { Actor } from "../../core/actor.ts";
import type { Message } from "./message.ts";

/** One JSON-RPC message from a known caller. */
export interface Exchange {
  actor: Actor;
  request: Request;
  message: Message;
  signal: AbortSignal;
}

export type Era = (exchange: Exchange) => Promise<Response>;

/** The SDKs refuse `Accept` and session headers that real clients send, so they are shown a request with neither fault. */
export function sdkRequest({ request, signal }: Exchange, headers: Record<string, string> = {}): Request {
  return new Request(request.url, {
    method: "POST",
    headers: { "Content-Type": "application/json", Accept: "application/json, text/event-stream", ...headers },
    signal,
  });
}
