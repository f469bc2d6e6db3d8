// The limits that Relay is measured against: Bun's own broadcast, and the MCP SDK around one SQLite statement.
// Usage: bare-server.ts PORT DATABASE
import { Database } from "bun:sqlite";
import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import { CallToolRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import { AjvJsonSchemaValidator } from "@modelcontextprotocol/sdk/validation/ajv";

const [port, path] = process.argv.slice(2);
const db = new Database(path);
db.run("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
db.run("CREATE TABLE IF NOT EXISTS entries (id TEXT PRIMARY KEY, title TEXT, content TEXT)");
const insert = db.query("INSERT INTO entries VALUES (?, ?, ?) RETURNING *");
const select = db.query("SELECT * FROM entries WHERE id = ?");
const options = { capabilities: { tools: {} }, jsonSchemaValidator: new AjvJsonSchemaValidator() };

async function mcp(request) {
  const server = new Server({ name: "bare", version: "1" }, options);
  server.setRequestHandler(CallToolRequestSchema, ({ params: { name, arguments: input } }) => {
    const entry = name === "append" ? insert.get(Bun.randomUUIDv7(), input.title, input.content) : select.get(input.id);
    return { content: [{ type: "text", text: JSON.stringify({ entry }) }] };
  });
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  return transport.handleRequest(request);
}

async function post(request) {
  return Response.json(insert.get(Bun.randomUUIDv7(), "", (await request.json()).content), { status: 201 });
}

const server = Bun.serve({
  hostname: "127.0.0.1",
  port,
  routes: { "/mcp": mcp, "/relay-api/rooms/lobby/messages": post },
  fetch: (request) => (server.upgrade(request) ? undefined : new Response("ok")),
  websocket: {
    open(socket) {
      socket.subscribe("all");
      socket.send("ready");
    },
    message: (_socket, text) => void server.publish("all", text),
  },
});
