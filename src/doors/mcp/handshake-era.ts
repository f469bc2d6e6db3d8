import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import {
  CallToolRequestSchema,
  InitializeRequestSchema,
  ListToolsRequestSchema,
} from "@modelcontextprotocol/sdk/types.js";
import { AjvJsonSchemaValidator } from "@modelcontextprotocol/sdk/validation/ajv";
import { type Era, sdkRequest } from "./exchange.ts";
import { invalidParams } from "./message.ts";
import { CAPABILITIES, SERVER_INFO, type ToolTable } from "./tools.ts";

const REQUEST_SCHEMAS = [InitializeRequestSchema, ListToolsRequestSchema, CallToolRequestSchema];

/** Revisions up to 2025-11-25, which open with `initialize`. */
export function handshakeEra(tools: ToolTable): Era {
  // Left alone, the SDK builds a new validator for each server.
  const options = { capabilities: CAPABILITIES, jsonSchemaValidator: new AjvJsonSchemaValidator() };

  return async (exchange) => {
    const { actor, message } = exchange;
    // The SDK would report bad params as its own internal error.
    const schema = REQUEST_SCHEMAS.find(({ shape }) => shape.method.value === message.method);
    const issue = schema?.safeParse(message).error?.issues[0];
    if (issue) return invalidParams(message, `${issue.path.join(".")}: ${issue.message}.`);

    // A server shared between requests fails when calls overlap.
    const server = new Server(SERVER_INFO, options);
    server.setRequestHandler(ListToolsRequestSchema, () => tools.list(actor));
    server.setRequestHandler(CallToolRequestSchema, ({ params }) => tools.call(actor, params.name, params.arguments));
    const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
    await server.connect(transport);
    return transport.handleRequest(sdkRequest(exchange), { parsedBody: message });
  };
}
