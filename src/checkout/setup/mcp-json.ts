import { join } from "node:path";
import type { Client } from "../../client/mod.ts";
import { MEGABYTE } from "../../core/body.ts";
import { RelayError } from "../../core/errors.ts";
import { isRecord } from "../../core/json.ts";
import { SECOND } from "../../core/time.ts";
import { parseJsonFile, readTextFile, replaceFile } from "../../knowledge/mod.ts";

const FILE = ".mcp.json";

/** Adds Relay to the MCP servers that Claude Code finds in the repository. An entry that is there is left alone. */
export async function addToMcpJson(root: string, client: Client): Promise<string> {
  const path = join(root, FILE);
  const old = readTextFile(path, MEGABYTE);
  const settings = old?.text.trim() ? parseJsonFile(old.text, FILE) : {};
  const servers = isRecord(settings) ? (settings.mcpServers ?? {}) : undefined;
  if (!isRecord(settings) || !isRecord(servers)) {
    throw new RelayError("INVALID_INPUT", `${FILE} must be an object whose mcpServers is an object.`);
  }
  const relay = { type: "http", url: await mcpUrlOf(client) };
  if ("relay" in servers) {
    const isSame = isRecord(servers.relay) && servers.relay.url === relay.url;
    return `${FILE} already names Relay${isSame ? "" : `, though not at ${relay.url}. It is left as it is`}`;
  }
  const indent = /^[ \t]+(?=")/m.exec(old?.text ?? "")?.[0] ?? "  ";
  replaceFile(path, old, `${JSON.stringify({ ...settings, mcpServers: { ...servers, relay } }, null, indent)}\n`);
  return `${FILE} points at ${relay.url}`;
}

/** A server says where its MCP endpoint is. One that is away is taken to have it in the usual place. */
async function mcpUrlOf({ local, remote }: Client): Promise<string> {
  if (local) return local.ctx.settings.urls.mcp;
  for (const path of ["", "/relay/mcp"]) {
    const address = `${remote.url}/.well-known/oauth-protected-resource${path}`;
    const metadata = await fetch(address, { signal: AbortSignal.timeout(3 * SECOND), redirect: "manual" })
      .then((response) => response.json())
      .catch(() => undefined);
    if (isRecord(metadata) && typeof metadata.resource === "string") return metadata.resource;
  }
  return `${remote.url}/mcp`;
}
