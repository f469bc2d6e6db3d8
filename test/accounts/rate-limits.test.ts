import { expect, test } from "bun:test";
import { SECOND } from "../../src/core/time.ts";
import { postForm } from "../support/http.ts";
import { mcpStatus, oauthClient } from "../support/oauth.ts";
import { PASSCODE, startRelay } from "../support/relay.ts";

async function limited(env = {}) {
  const relay = await startRelay({ env: { RELAY_RATE_LIMIT: "on", ...env } });
  relay.freezeClock();
  const guess = (passcode, from) => postForm(`${relay.url}/relay/login`, { passcode }, { "X-Forwarded-For": from });
  async function repeat(count, send) {
    const statuses = new Set();
    for (let index = 0; index < count; index++) statuses.add((await send(index)).status);
    return [...statuses];
  }
  return { relay, guess, repeat };
}

test("ten wrong passcodes shut one address out of sign-in and consent, for as long as Retry-After says", async () => {
  const { relay, guess, repeat } = await limited();
  const from = "203.0.113.1";
  expect(await repeat(12, () => guess(PASSCODE, from))).toEqual([303]);
  expect(await repeat(10, () => guess("wrong", from))).toEqual([401]);
  const refused = await guess(PASSCODE, from);
  expect([refused.status, refused.headers.get("retry-after")]).toEqual([429, "90"]);
  const consent = await (await oauthClient(relay.url)).approve({ passcode: PASSCODE }, { "X-Forwarded-For": from });
  expect([consent.status, consent.headers.get("retry-after")]).toEqual([429, "90"]);
  expect((await guess(PASSCODE, "203.0.113.2")).status).toBe(303);
  relay.advanceClock(90 * SECOND);
  expect((await guess(PASSCODE, from)).status).toBe(303);
});

test.each([
  ["before the proxy's own entry", {}, (index) => `198.51.100.${index}, 203.0.113.1`],
  [
    "behind two trusted proxies",
    { RELAY_TRUSTED_PROXIES: "loopback, 10.0.0.0/8" },
    (index) => `203.0.113.1, 10.0.0.${index}`,
  ],
  ["from a peer that is no trusted proxy", { RELAY_TRUSTED_PROXIES: "none" }, (index) => `198.51.100.${index}`],
  ["within one IPv6 network", {}, (index) => `2001:db8::${index}`],
])("an X-Forwarded-For that varies %s is one caller", async (_, env, from) => {
  const { guess, repeat } = await limited(env);
  expect(await repeat(11, (index) => guess("wrong", from(index)))).toEqual([401, 429]);
});

test("guesses from many addresses share a limit, and waiting it out costs an address nothing", async () => {
  const { relay, guess, repeat } = await limited();
  expect(await repeat(100, (index) => guess("wrong", `198.51.100.${index}`))).toEqual([401]);
  expect(await repeat(10, () => guess(PASSCODE, "203.0.113.1"))).toEqual([429]);
  relay.advanceClock(36 * SECOND);
  expect((await guess(PASSCODE, "203.0.113.1")).status).toBe(303);
});

test("requests are counted for each credential, not each address", async () => {
  const { relay, repeat } = await limited();
  const [script, other] = [await relay.user("writer"), await relay.user("writer")];
  expect(await repeat(1200, () => script.get("/me"))).toEqual([200]);
  const { status, headers, body } = await script.get("/me");
  expect([status, headers.get("retry-after"), body.error]).toEqual([429, "1", "RATE_LIMITED"]);
  expect([await mcpStatus(relay, script.token), await mcpStatus(relay, other.token)]).toEqual([429, 200]);
});
