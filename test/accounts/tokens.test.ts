import { expect, test } from "bun:test";
import { isStillSignedIn, localActor, revokedUserOf, tokenOperations, userOperations } from "../../src/accounts/mod.ts";
import { invoke } from "../../src/core/operation.ts";
import { apiClient } from "../support/http.ts";
import { mcpStatus } from "../support/oauth.ts";
import { startRelay } from "../support/relay.ts";

const relay = await startRelay({ shared: true });

test("a token is shown once, and works on the API and MCP until the moment it is revoked", async () => {
  const owner = await relay.user("owner");
  const { id, token } = await owner.ok("POST", "/tokens", { name: "Script", scopes: ["chat"] });
  expect(token).toStartWith("relay_");
  const { tokens } = await owner.ok("GET", "/tokens");
  expect(tokens).toContainEqual(expect.objectContaining({ id, name: "Script", scopes: ["chat:read", "chat:write"] }));
  expect(JSON.stringify(tokens)).not.toContain(token);

  const statuses = async () => [(await apiClient(relay.url, token).get("/me")).status, await mcpStatus(relay, token)];
  expect(await statuses()).toEqual([200, 200]);
  await owner.ok("DELETE", `/tokens/${id}`);
  expect(await statuses()).toEqual([401, 401]);
});

test("revoking tells open streams, which then find the token gone", async () => {
  const writer = await relay.user("writer");
  const actor = { userId: writer.id, credential: { kind: "token", id: writer.tokenId } };
  const told = [];
  const stop = relay.ctx.events.subscribe((events) => told.push(...events.map(revokedUserOf)));
  expect(isStillSignedIn(relay.ctx.db, actor, relay.now())).toBe(true);
  await writer.ok("DELETE", `/tokens/${writer.tokenId}`);
  stop();
  expect([told, isStillSignedIn(relay.ctx.db, actor, relay.now())]).toEqual([[writer.id], false]);
});

test("no token makes or ends a stronger one", async () => {
  const [full, reader] = [await relay.user("writer"), await relay.user("writer", { scopes: ["notebook:read"] })];
  expect((await reader.ok("POST", "/tokens")).scopes).toEqual(["notebook:read"]);
  expect((await reader.post("/tokens", { scopes: ["notebook"] })).body.error).toBe("INSUFFICIENT_SCOPE");
  expect((await reader.delete(`/tokens/${full.tokenId}`)).status).toBe(403);
  expect((await full.post("/tokens", { scopes: ["admin"] })).status).toBe(403);
  const adminOnly = await relay.user("admin", { scopes: ["admin"] });
  expect((await adminOnly.post("/users", { login: "stronger", admin: true })).status).toBe(403);
});

test("a credential that ends while its request is under way makes no other", async () => {
  const { ctx } = relay;
  const writer = await relay.user("writer");
  const actor = { ...localActor(ctx.db, "writer"), credential: { kind: "token", id: writer.tokenId, label: "" } };
  await writer.ok("DELETE", `/tokens/${writer.tokenId}`);
  for (const op of [tokenOperations(ctx).createToken, userOperations(ctx).createSignInLink]) {
    await expect(invoke(op, actor, {})).rejects.toMatchObject({ code: "UNAUTHORIZED" });
  }
});

test("only an admin sees or revokes other people's tokens, or manages users", async () => {
  const [admin, writer, reviewer] = [
    await relay.user("admin"),
    await relay.user("writer"),
    await relay.user("reviewer"),
  ];
  expect((await writer.delete(`/tokens/${reviewer.tokenId}`)).status).toBe(404);
  for (const path of ["/tokens?everyone=true", "/users"]) {
    expect([(await writer.get(path)).status, (await admin.get(path)).status]).toEqual([403, 200]);
  }
  expect((await admin.delete(`/tokens/${reviewer.tokenId}`)).status).toBe(200);
});

test("an unknown scope is named, along with the known ones", async () => {
  const { body } = await (await relay.user("writer")).post("/tokens", { scopes: ["notes"] });
  expect(body.message).toMatch(/no scope "notes".*notebook:read/);
});

test("a bad token is refused although a good cookie came with it, and a proxy's Basic header is passed over", async () => {
  const Cookie = await relay.cookie("writer");
  const status = async (Authorization) =>
    (await fetch(`${relay.url}/relay-api/tokens`, { headers: { Cookie, Authorization } })).status;
  expect([await status("Bearer relay_unknown"), await status("Bearer"), await status("Basic YTpi")]).toEqual([
    401, 401, 200,
  ]);
});
