import { expect, test } from "bun:test";
import { identify } from "../../src/accounts/mod.ts";
import { startRelay } from "../support/relay.ts";

const relay = await startRelay({ local: true, shared: true });

/** The statuses of the API and of MCP. */
async function statuses({ url }, headers = {}) {
  const ping = { method: "POST", headers, body: '{"jsonrpc":"2.0","id":1,"method":"ping"}' };
  return [(await fetch(`${url}/relay-api/tokens`, { headers })).status, (await fetch(`${url}/mcp`, ping)).status];
}

test("a request from this machine with no credential is admin's", async () => {
  expect((await relay.anonymous.get("/me")).body.login).toBe("admin");
  expect(await statuses(relay, { Origin: relay.url })).toEqual([200, 200]);
  expect(await statuses({ url: relay.url.replace("localhost", "127.0.0.1") })).toEqual([200, 200]);
});

test("a credential still counts as itself", async () => {
  expect((await (await relay.user("writer")).get("/me")).body.login).toBe("writer");
});

test.each([
  { Host: "relay.example" },
  { Host: "localhost.relay.example" },
  { Forwarded: "for=127.0.0.1" },
  { "X-Forwarded-For": "127.0.0.1" },
  { "X-Forwarded-Proto": "https" },
  { "X-Real-IP": "127.0.0.1" },
  { "CF-Connecting-IP": "203.0.113.7" },
  { Origin: "https://other.example" },
  { Origin: "http://localhost:1" },
  { Origin: "null" },
  { "Sec-Fetch-Site": "cross-site" },
  { Authorization: "Bearer relay_unknown" },
])("a request with %j earns nothing", async (headers) => {
  expect(await statuses(relay, headers)).toEqual([401, 401]);
});

test.each([
  ["::1", "admin"],
  ["::ffff:127.0.0.1", "admin"],
  ["192.168.1.20", undefined],
])("the peer %s is taken for %p", (address, login) => {
  const call = { request: new Request(relay.url), url: new URL(relay.url), server: { requestIP: () => ({ address }) } };
  expect(identify(relay.ctx, call)?.login).toBe(login);
});

test("without --local, loopback earns nothing", async () => {
  expect(await statuses(await startRelay())).toEqual([401, 401]);
});
