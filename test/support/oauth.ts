import { createHash, randomBytes } from "node:crypto";
import { UnauthorizedError } from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { onCleanup } from "./cleanup.ts";
import { postForm } from "./http.ts";
import { toolCaller } from "./mcp.ts";
import { PASSCODE } from "./relay.ts";

export const CALLBACK = "http://localhost:7777/callback";

const defined = (fields) => Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
const parsed = async (response) => ({
  status: response.status,
  body: await response.json(),
  headers: response.headers,
});

export const register = async (issuer, metadata = {}, headers = {}) =>
  parsed(
    await fetch(`${issuer}/register`, {
      method: "POST",
      headers: { "Content-Type": "application/json", ...headers },
      body: JSON.stringify({ client_name: "Claude", redirect_uris: [CALLBACK], ...metadata }),
    }),
  );

/** The query of the address that a response redirects to. */
export const answerIn = (response) => Object.fromEntries(new URL(response.headers.get("location")).searchParams);

/** A registered client whose every step can be taken apart. A parameter set to `undefined` is left out. */
export async function oauthClient(issuer, metadata = {}) {
  const { body: registration } = await register(issuer, metadata);
  const { client_id, client_secret } = registration;
  const verifier = randomBytes(32).toString("base64url");
  const request = {
    response_type: "code",
    client_id,
    redirect_uri: registration.redirect_uris[0],
    code_challenge: createHash("sha256").update(verifier).digest("base64url"),
    code_challenge_method: "S256",
    state: "the state",
  };
  const post = async (name, fields, headers) =>
    parsed(await postForm(`${issuer}/${name}`, defined({ client_id, client_secret, ...fields }), headers));

  const client = {
    id: client_id,
    registration,
    verifier,
    post,
    authorizeUrl: (changes = {}) => `${issuer}/authorize?${new URLSearchParams(defined({ ...request, ...changes }))}`,
    open: (changes, headers) => fetch(client.authorizeUrl(changes), { headers, redirect: "manual" }),
    /** Posts the consent: with the passcode, unless the headers hold a credential. */
    approve: (changes = {}, headers = undefined) =>
      postForm(
        `${issuer}/authorize`,
        defined({ ...request, ...(!headers && { passcode: PASSCODE }), ...changes }),
        headers,
      ),
    code: async (changes, headers) => answerIn(await client.approve(changes, headers)).code,
    exchange: (code, changes = {}, headers = {}) =>
      post(
        "token",
        {
          grant_type: "authorization_code",
          code,
          code_verifier: verifier,
          redirect_uri: request.redirect_uri,
          ...changes,
        },
        headers,
      ),
    connect: async (changes, headers) => (await client.exchange(await client.code(changes, headers))).body,
    refresh: (refresh_token, changes = {}) => post("token", { grant_type: "refresh_token", refresh_token, ...changes }),
  };
  return client;
}

/** The status with which the MCP endpoint answers this bearer token. */
export async function mcpStatus(relay, token, path = "/mcp") {
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "ping" });
  return (await fetch(relay.url + path, { method: "POST", headers: { Authorization: `Bearer ${token}` }, body }))
    .status;
}

/** Opens the consent page and submits its form as a browser would, with `fields` typed in. */
export async function submitConsent(url, fields, headers = {}) {
  const form = new URLSearchParams();
  let action;
  await new HTMLRewriter()
    .on("form", {
      element(element) {
        action = element.getAttribute("action");
      },
    })
    .on("input", {
      element(input) {
        const value = (input.getAttribute("value") ?? "").replaceAll("&amp;", "&");
        form.append(input.getAttribute("name"), value);
      },
    })
    .transform(await fetch(url, { headers }))
    .text();
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  return postForm(new URL(action, url), form, headers);
}

/** The official SDK's client, from the first 401 through discovery, registration and consent. */
export async function connectWithOAuth(mcpUrl, { fields = { passcode: PASSCODE }, headers } = {}) {
  const kept = {};
  const authProvider = {
    redirectUrl: CALLBACK,
    clientMetadata: { client_name: "Claude", redirect_uris: [CALLBACK], token_endpoint_auth_method: "none" },
    clientInformation: () => kept.client,
    saveClientInformation: (client) => void Object.assign(kept, { client }),
    tokens: () => kept.tokens,
    saveTokens: (tokens) => void Object.assign(kept, { tokens }),
    codeVerifier: () => kept.verifier,
    saveCodeVerifier: (verifier) => void Object.assign(kept, { verifier }),
    async redirectToAuthorization(url) {
      kept.code = answerIn(await submitConsent(url, fields, headers)).code;
    },
  };
  const transport = () => new StreamableHTTPClientTransport(new URL(mcpUrl), { authProvider });
  const newClient = () => new Client({ name: "relay-tests", version: "1.0.0" });

  const first = transport();
  const refusal = await newClient()
    .connect(first)
    .catch((error) => error);
  if (!(refusal instanceof UnauthorizedError)) throw refusal ?? new Error("Relay asked for no authorization.");
  await first.finishAuth(kept.code);
  const client = newClient();
  await client.connect(transport());
  return { ...toolCaller(client), kept };
}

/** A proxy on `port` that shares its hostname with another site, and hands Relay only its three prefixes. */
export function sharedHostProxy(port, relay) {
  const server = Bun.serve({
    port,
    hostname: "127.0.0.1",
    fetch(request) {
      const { pathname, search } = new URL(request.url);
      if (!/^\/(relay\/|relay-api\/|\.well-known\/oauth-)/.test(pathname))
        return new Response("Other site", { status: 404 });
      const headers = new Headers(request.headers);
      headers.set("X-Forwarded-For", "203.0.113.7");
      const { method, body } = request;
      return fetch(relay.url + pathname + search, { method, headers, body, redirect: "manual", decompress: false });
    },
  });
  onCleanup(() => server.stop(true));
}

export const sharedHostEnv = (origin) => ({
  RELAY_PUBLIC_MCP_URL: `${origin}/relay/mcp`,
  RELAY_PUBLIC_AUTH_URL: `${origin}/relay/auth`,
});
