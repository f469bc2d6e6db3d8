import { describe, expect, test } from "bun:test";
import { generatePasscodeOnce } from "../../src/accounts/mod.ts";
import { DAY } from "../../src/core/time.ts";
import { apiClient, cookieFrom, postForm } from "../support/http.ts";
import { mcpStatus } from "../support/oauth.ts";
import { PASSCODE, startRelay } from "../support/relay.ts";

const signIn = (relay, fields = {}, headers = {}) =>
  postForm(`${relay.url}/relay/login`, { passcode: PASSCODE, ...fields }, headers);
const me = async (relay, Cookie) => (await fetch(`${relay.url}/auth/me`, { headers: { Cookie } })).json();

describe("the passcode", () => {
  test("signs in admin, who exists from first use", async () => {
    const relay = await startRelay();
    const response = await signIn(relay);
    expect([response.status, response.headers.get("location")]).toEqual([303, "/relay/app/lobby"]);
    expect(await me(relay, cookieFrom(response))).toEqual({
      id: "usr_admin",
      githubId: null,
      login: "admin",
      name: "Admin",
      avatarUrl: null,
      email: null,
    });
  });

  test.each(["", "mistyped", PASSCODE.toUpperCase()])("%p is refused", async (passcode) => {
    const response = await signIn(await startRelay(), { passcode });
    expect([response.status, cookieFrom(response)]).toEqual([401, undefined]);
  });

  test("may be set as BRIDGE_SECRET, and changing it affects only later sign-ins", async () => {
    const relay = await startRelay();
    const cookie = cookieFrom(await signIn(relay));
    await relay.restart({ RELAY_ADMIN_PASSCODE: "", BRIDGE_SECRET: "another passcode" });
    expect((await me(relay, cookie)).login).toBe("admin");
    expect((await signIn(relay)).status).toBe(401);
    expect((await signIn(relay, { passcode: "another passcode" })).status).toBe(303);
  });

  test("is still generated, once, after a guess that came first", async () => {
    const relay = await startRelay({ env: { RELAY_ADMIN_PASSCODE: "" } });
    expect((await signIn(relay)).status).toBe(401);
    expect((await signIn(relay, { passcode: generatePasscodeOnce(relay.ctx) })).status).toBe(303);
    expect(generatePasscodeOnce(relay.ctx)).toBeUndefined();
  });

  test("cannot be posted by another site", async () => {
    expect((await signIn(await startRelay(), {}, { Origin: "https://other.example" })).status).toBe(403);
  });
});

test("next is followed only within this origin, and never back into signing in", async () => {
  const relay = await startRelay();
  const leadsTo = async (next) => (await signIn(relay, { next })).headers.get("location");
  expect(await leadsTo(`${relay.url}/relay/app/team?q=東#top`)).toBe("/relay/app/team?q=%E6%9D%B1#top");
  const elsewhere = [
    "https://other.example",
    "//other.example",
    "/\\other.example",
    "/.//other.example",
    "/\t/other.example",
  ];
  for (const next of [
    ...elsewhere,
    "javascript:1",
    `blob:${relay.url}/x`,
    "/auth/github",
    "/relay/auth/github",
    "/x/../auth/me",
  ]) {
    expect(await leadsTo(next)).toBe("/relay/app/lobby");
  }
});

describe("a link", () => {
  test("survives being opened, and is spent by confirming, once", async () => {
    const relay = await startRelay();
    const link = await relay.signInLink("writer");
    for (const method of ["HEAD", "GET", "GET"]) {
      const preview = await fetch(link, { method });
      expect([preview.status, cookieFrom(preview)]).toEqual([200, undefined]);
    }
    expect((await postForm(link, {}, { Origin: "https://other.example" })).status).toBe(403);
    const confirmations = await Promise.all([postForm(link), postForm(link)]);
    expect(confirmations.map(({ status }) => status).sort()).toEqual([303, 404]);
    expect((await me(relay, confirmations.map(cookieFrom).find(Boolean))).login).toBe("writer");
  });

  test("lasts seven days", async () => {
    const relay = await startRelay();
    const link = await relay.signInLink("writer");
    relay.advanceClock(7 * DAY);
    expect(await (await postForm(link)).text()).toContain("Ask for a new one");
  });

  test("can be pasted at the sign-in page, with whatever a chat app put around it", async () => {
    const relay = await startRelay();
    expect(await (await signIn(relay, { link: "hello" })).text()).toContain("That is not a sign-in link");
    const response = await signIn(relay, { link: ` <${await relay.signInLink("writer")}>.`, next: "/relay/app/team" });
    expect(response.headers.get("location")).toBe("/relay/app/team");
    expect((await me(relay, cookieFrom(response))).login).toBe("writer");
  });

  test("is made for oneself, or by an admin for anyone, and never by a narrower token", async () => {
    const relay = await startRelay();
    const [admin, writer] = [await relay.user("admin"), await relay.user("writer")];
    const narrow = [await relay.user("writer", { scopes: ["chat"] }), await relay.user("admin", { scopes: ["admin"] })];
    expect((await admin.post("/sign-in-links", { login: "writer" })).status).toBe(201);
    expect((await writer.post("/sign-in-links", { login: "admin" })).status).toBe(403);
    for (const user of narrow) expect((await user.post("/sign-in-links")).status).toBe(403);
  });
});

describe("a session", () => {
  test.each([
    [{}, false],
    [{ RELAY_PUBLIC_URL: "https://relay.example" }, true],
  ])("with %j has a private cookie whose Secure is %p", async (env, secure) => {
    const [header] = (await signIn(await startRelay({ env }))).headers.getSetCookie();
    expect(Bun.Cookie.parse(header).toJSON()).toMatchObject({
      name: "relay_session",
      path: "/",
      maxAge: 2_592_000,
      httpOnly: true,
      sameSite: "lax",
      secure,
    });
  });

  test("is signed, outlives a restart and ends after 30 days", async () => {
    const relay = await startRelay();
    const cookie = await relay.cookie("writer");
    expect([await me(relay, cookie.split(".")[0]), await me(relay, `${cookie}x`)]).toEqual([null, null]);
    await relay.restart();
    relay.advanceClock(29 * DAY);
    expect((await me(relay, cookie)).login).toBe("writer");
    relay.advanceClock(DAY);
    expect(await me(relay, cookie)).toBeNull();
  });

  test.each(["/auth/logout", "/relay/logout"])("ends at %s, which keeps the user's other sign-ins", async (path) => {
    const relay = await startRelay();
    const [Cookie, other] = [await relay.cookie("writer"), await relay.cookie("writer")];
    expect((await postForm(relay.url + path, {}, { Cookie, Origin: "https://other.example" })).status).toBe(403);
    expect(cookieFrom(await postForm(relay.url + path, {}, { Cookie }))).toBe("relay_session=");
    expect([await me(relay, Cookie), (await me(relay, other)).login]).toEqual([null, "writer"]);
  });

  test("works as a bearer token on the API, and in no form on MCP", async () => {
    const relay = await startRelay();
    const Cookie = await relay.cookie("writer");
    const value = Cookie.split("=")[1];
    expect((await apiClient(relay.url, value).get("/me")).body.login).toBe("writer");
    expect(await mcpStatus(relay, value)).toBe(401);
    expect((await fetch(`${relay.url}/mcp`, { method: "POST", headers: { Cookie } })).status).toBe(401);
  });

  test("carries writes and upgrades only from Relay's own origin", async () => {
    const relay = await startRelay();
    const Cookie = await relay.cookie("writer");
    const write = async (headers) =>
      (await fetch(`${relay.url}/relay-api/tokens`, { method: "POST", headers: { Cookie, ...headers } })).status;
    expect([await write({}), await write({ Origin: relay.url, "Sec-Fetch-Site": "same-origin" })]).toEqual([201, 201]);
    for (const headers of [{ Origin: "http://localhost:1" }, { Origin: "null" }, { "Sec-Fetch-Site": "same-site" }]) {
      expect(await write(headers)).toBe(403);
    }
    const upgrade = { Cookie, Origin: "https://other.example", Connection: "Upgrade", Upgrade: "websocket" };
    expect((await fetch(`${relay.url}/relay-api/me`, { headers: upgrade })).status).toBe(403);
  });
});

test.each(["/auth/me", "/relay-api/me"])("%s answers a stranger with 401 and null", async (path) => {
  const response = await fetch((await startRelay()).url + path);
  expect([response.status, await response.text()]).toEqual([401, "null"]);
});

test("disabling ends a user's sessions and links for good, and suspends their tokens", async () => {
  const relay = await startRelay();
  const [admin, writer] = [await relay.user("admin"), await relay.user("writer")];
  const [cookie, link] = [await relay.cookie("writer"), await relay.signInLink("writer")];
  await admin.ok("PATCH", "/users/writer", { disabled: true });
  expect([(await writer.get("/me")).status, await mcpStatus(relay, writer.token)]).toEqual([401, 401]);
  await admin.ok("PATCH", "/users/writer", { disabled: false });
  expect([(await writer.get("/me")).status, await me(relay, cookie), (await postForm(link)).status]).toEqual([
    200,
    null,
    404,
  ]);
  expect((await admin.patch("/users/admin", { disabled: true })).status).toBe(403);
});

test("a person changes their own name, and nothing else", async () => {
  const member = await (await startRelay()).user("member");
  const before = await member.ok("GET", "/me");
  expect(await member.ok("PATCH", "/me", { name: " 設計 Lead " })).toEqual({ ...before, name: "設計 Lead" });
  for (const name of ["", "two\nlines", "x".repeat(101)])
    expect((await member.patch("/me", { name })).status).toBe(400);
  expect((await member.ok("POST", "/rooms/lobby/messages", { content: "hello" })).author.name).toBe("設計 Lead");
});
