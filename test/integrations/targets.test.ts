import { expect, test } from "bun:test";
import { join } from "node:path";
import { checkTarget, isPublicAddress } from "../../src/integrations/outgoing/targets.ts";
import { tempDir } from "../support/cleanup.ts";
import { serveRelay } from "../support/process.ts";
import { say } from "../support/team.ts";
import { logOf, startConnectedTeam, startReceiver } from "./outside.ts";

test("only addresses on the open internet are public, however they are spelled", () => {
  const closed = `
    127.0.0.1 127.9.9.9 0.0.0.0 0.1.2.3 10.0.0.1 172.16.0.1 172.31.255.255 192.168.1.1 169.254.0.1 100.64.0.1 198.18.0.1
    192.0.0.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 fe80::1 fe80::1%eth0 fec0::1 fc00::1 fd12::1 ff02::1 ::7f00:1
    ::ffff:127.0.0.1 ::ffff:a00:1 64:ff9b::a00:1 64:ff9b:1::1 2002:a00:1:: 2001::1 localhost`;
  const open = "1.2.3.4 172.15.255.255 172.32.0.1 100.128.0.1 2600::1 ::ffff:1.2.3.4 64:ff9b::102:304";
  expect(closed.trim().split(/\s+/).filter(isPublicAddress)).toEqual([]);
  expect(open.split(" ").filter(isPublicAddress)).toEqual(open.split(" "));
});

test.each([
  "2130706433",
  "0x7f.1",
  "017700000001",
  "[::ffff:7f00:1]",
  "LOCALHOST.",
  "a.localhost",
  "example.com@10.0.0.1",
])("a URL on %s is refused unless private targets are allowed", (host) => {
  expect(() => checkTarget({ webhookAllowPrivate: false }, `http://${host}/`)).toThrow("RELAY_WEBHOOK_ALLOW_PRIVATE");
  expect(() => checkTarget({ webhookAllowPrivate: true }, `http://${host}/`)).not.toThrow();
});

test("webhooks and bots are held to the address that a name resolves to at each call", async () => {
  const { relay, owner, member, addWebhook, addBot } = await startConnectedTeam();
  const receiver = startReceiver();
  const url = `http://localhost:${receiver.port}`;
  const [webhook, bot] = [await addWebhook(url), await addBot("echo", { webhookUrl: url })];
  await relay.restart({ RELAY_WEBHOOK_ALLOW_PRIVATE: "false" });
  await say(member, "@echo hello");

  for (const endpoint of [webhook, bot]) {
    const [{ error }] = await logOf(owner, endpoint, 1, ({ attempts }) => attempts > 0);
    expect(error).toStartWith("localhost is a loopback, private or link-local address.");
  }
  expect(receiver.calls).toEqual([]);
  const attempts = [
    owner.post("/rooms/team/webhooks", { url: receiver.url, events: ["*"] }),
    owner.patch(`/rooms/team/webhooks/${webhook.id}`, { url: receiver.url }),
    owner.post("/bots", { login: "other", room: "team", webhookUrl: receiver.url }),
    owner.patch("/bots/echo", { webhookUrl: receiver.url }),
  ];
  expect((await Promise.all(attempts)).map(({ status }) => status)).toEqual([400, 400, 400, 400]);
});

test("a call carries the URL's host name and its credentials", async () => {
  const { member, addWebhook } = await startConnectedTeam();
  const receiver = startReceiver();
  await addWebhook(`http://ci:p%40ss@localhost:${receiver.port}`);
  await say(member, "hello");
  const [{ headers }] = await receiver.received(1);
  expect(headers).toMatchObject({ host: `localhost:${receiver.port}`, authorization: `Basic ${btoa("ci:p@ss")}` });
});

test.skipIf(!Bun.which("openssl"))("a certificate is checked against the URL's name, not the address", async () => {
  const [key, cert] = ["key.pem", "cert.pem"].map((name) => join(tempDir(), name));
  const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost";
  Bun.spawnSync(["openssl", ...request.split(" "), "-keyout", key, "-out", cert]);
  const { port } = startReceiver(undefined, { tls: { key: Bun.file(key), cert: Bun.file(cert) } });
  const relay = await serveRelay({ env: { RELAY_WEBHOOK_ALLOW_PRIVATE: "true", NODE_EXTRA_CA_CERTS: cert } });
  const owner = await relay.user("admin");
  await owner.ok("POST", "/rooms", { name: "Team" });
  async function outcomeAt(host) {
    const webhook = await owner.ok("POST", "/rooms/team/webhooks", { url: `https://${host}:${port}`, events: ["*"] });
    await say(owner, "hello");
    return (await logOf(owner, webhook, 1, ({ attempts }) => attempts > 0))[0];
  }
  expect(await outcomeAt("localhost")).toMatchObject({ status: "delivered" });
  expect((await outcomeAt("127.0.0.1")).error).toContain("has no valid TLS certificate");
});
