import { expect, test } from "bun:test";
import { SCOPES } from "../../src/core/actor.ts";
import { apiClient, postForm } from "../support/http.ts";
import { runRelay, serveRelay } from "../support/process.ts";
import { startRelay } from "../support/relay.ts";

async function commandsOn(relay, line) {
  const { code, stdout, stderr } = await runRelay(line.split(" "), { env: relay.env });
  if (code !== 0) throw new Error(stderr);
  return stdout.trim();
}

test("users and tokens made while the server is stopped work once it starts", async () => {
  const relay = await startRelay();
  await relay.stop();
  const link = await commandsOn(relay, "user add owner --admin");
  const token = await commandsOn(relay, "token create");
  expect(await commandsOn(relay, "user list")).toMatch(/^owner +owner +admin +active/m);
  await relay.start();
  expect((await postForm(link)).status).toBe(303);
  expect((await apiClient(relay.url, token).get("/tokens")).body.tokens).toMatchObject([
    { login: "admin", scopes: SCOPES },
  ]);
});

test("beside a running server, each command takes effect at once", async () => {
  const relay = await startRelay();
  const writer = await relay.user("writer");
  const token = await commandsOn(
    relay,
    "token create --user writer --name Script --scope chat:read --scope notebook:read",
  );
  const script = apiClient(relay.url, token);
  expect((await script.get("/me")).body.login).toBe("writer");
  const [, id] = (await commandsOn(relay, "token list")).match(
    /^(tok_\w+) +writer +Script .* notebook:read chat:read$/m,
  );
  await commandsOn(relay, `token revoke ${id}`);
  expect((await script.get("/me")).status).toBe(401);

  expect((await postForm(await commandsOn(relay, "user link writer"))).status).toBe(303);
  await commandsOn(relay, "user disable writer");
  expect((await writer.get("/me")).status).toBe(401);
});

test.each([
  ["user add ADMIN", 'The login "ADMIN" is taken'],
  ["user add a/b", "ASCII letters and digits"],
  ["token create --user nobody", 'There is no user "nobody"'],
  ["token create --user writer --scope admin", "scope admin"],
  ["token create --user retired", "retired is disabled"],
])("relay %s fails with one sentence", async (line, expected) => {
  const relay = await startRelay();
  await Promise.all([relay.user("writer"), relay.user("retired")]);
  await (await relay.user("admin")).ok("PATCH", "/users/retired", { disabled: true });
  const { code, stdout, stderr } = await runRelay(line.split(" "), { env: relay.env });
  expect([code, stdout, stderr.trim().split("\n")]).toEqual([1, "", [expect.stringContaining(expected)]]);
});

test("a generated passcode is shown once and goes on working", async () => {
  const first = await serveRelay();
  const [, passcode] = first.stdout.match(/Admin passcode +(\S+)/);
  await first.kill("SIGTERM");
  const second = await serveRelay({ env: first.env });
  expect(second.stdout).not.toContain("Admin passcode");
  expect((await postForm(`${second.url}/relay/login`, { passcode })).status).toBe(303);
});
