import { createMcpHandler, Server } from "@modelcontextprotocol/server";
import type { Actor } from "../../core/actor.ts";
import { isRecord } from "../../core/json.ts";
import { claimedRevision, type Era, sdkRequest } from "./exchange.ts";
import { CAPABILITIES, SERVER_INFO, type ToolTable } from "./tools.ts";

/** Revision 2026-07-28, where each request carries its own version in `_meta`. */
export function envelopeEra(tools: ToolTable): Era {
  const handler = createMcpHandler(
    ({ authInfo }) => {
      const actor = authInfo?.extra?.actor as Actor;
      const server = new Server(SERVER_INFO, { capabilities: CAPABILITIES });
      server.setRequestHandler("tools/list", () => tools.list(actor));
      server.setRequestHandler("tools/call", ({ params }) => tools.call(actor, params.name, params.arguments));
      return server;
    },
    { legacy: "reject" },
  );

  return ({ actor, url, body, signal }) => {
    const authInfo = { token: "", clientId: actor.credential.id, scopes: [...actor.scopes], extra: { actor } };
    return handler.fetch(sdkRequest(url, headersFromBody(body), signal), { authInfo, parsedBody: body });
  };
}

/** The revision repeats these in headers, and clients let them drift. The body is believed. */
function headersFromBody(body: unknown): Record<string, string> {
  if (!isRecord(body)) return {};
  const params = isRecord(body.params) ? body.params : {};
  const name = params.name ?? params.uri;
  const plain = (value: unknown) => (typeof value === "string" && /^[!-~]+$/.test(value) ? value : "invalid");
  return {
    "MCP-Protocol-Version": plain(claimedRevision(body)),
    "Mcp-Method": plain(body.method),
    ...(typeof name === "string" && { "Mcp-Name": `=?base64?${Buffer.from(name).toString("base64")}?=` }),
  };
}
