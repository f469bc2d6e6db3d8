import { type AccessTokenVerifier, authenticateAgent } from "../../accounts/mod.ts";
import { readJson } from "../../core/body.ts";
import type { Context } from "../../core/context.ts";
import { RelayError } from "../../core/errors.ts";
import { type Call, failureResponse, json, type Route } from "../../core/http.ts";
import { once } from "../../core/once.ts";
import type { Operation } from "../../core/operation.ts";
import { pathOf, urlsAsSeenFrom } from "../../core/public-urls.ts";
import { claimedRevision, mendMessage } from "./exchange.ts";
import { createToolTable } from "./tools.ts";

const PARSE_ERROR = -32700;
const INVALID_REQUEST = -32600;

/** Streamable HTTP with no sessions, so a restart breaks no client. */
export function mcpRoutes(ctx: Context, operations: readonly Operation[], verify: AccessTokenVerifier): Route[] {
  const tools = once(() => createToolTable(operations, ctx.log));
  const handshakeEra = once(async () => (await import("./handshake-era.ts")).handshakeEra(tools()));
  const envelopeEra = once(async () => (await import("./envelope-era.ts")).envelopeEra(tools()));

  async function handle(call: Call): Promise<Response> {
    const { request, url } = call;
    try {
      const actor = await authenticateAgent(ctx, call, verify);
      if (request.method !== "POST") {
        throw new RelayError("METHOD_NOT_ALLOWED", "This MCP endpoint has no sessions or server stream. Send POST.");
      }
      const body = mendMessage(await readJson(request));
      if (body === undefined)
        throw new RelayError("INVALID_JSON", "The request body is empty. Send a JSON-RPC message.");
      const era = await (claimedRevision(body) === undefined ? handshakeEra() : envelopeEra());
      return await era({ actor, url, body, signal: AbortSignal.any([request.signal, ctx.stopping]) });
    } catch (error) {
      if (error instanceof RelayError) return refusal(ctx, call, error);
      throw error;
    }
  }

  const path = pathOf(ctx.settings.urls.mcp);
  return [path, `${path}/`].flatMap((path) =>
    (["POST", "GET", "DELETE"] as const).map((method): Route => ({ method, path, cors: true, handle })),
  );
}

function refusal(ctx: Context, { url, request }: Call, failure: RelayError): Response {
  switch (failure.code) {
    case "UNAUTHORIZED": {
      const { origin, mcp } = urlsAsSeenFrom(ctx.settings.urls, url);
      const metadata = `${origin}/.well-known/oauth-protected-resource${pathOf(mcp)}`;
      const reason = request.headers.has("authorization") ? ', error="invalid_token"' : "";
      return failureResponse(failure, { "WWW-Authenticate": `Bearer resource_metadata="${metadata}"${reason}` });
    }
    case "METHOD_NOT_ALLOWED":
      return failureResponse(failure, { Allow: "POST" });
    case "INVALID_JSON":
    case "PAYLOAD_TOO_LARGE": {
      const code = failure.code === "INVALID_JSON" ? PARSE_ERROR : INVALID_REQUEST;
      return json(
        { jsonrpc: "2.0", id: null, error: { code, message: failure.message, data: failure } },
        failure.status,
      );
    }
    default:
      return failureResponse(failure);
  }
}
