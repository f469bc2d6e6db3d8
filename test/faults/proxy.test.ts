import { describe, expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onCleanup, tempDir } from "../support/cleanup.ts";
import { apiClient, freePort } from "../support/http.ts";
import { connectWithOAuth, sharedHostEnv } from "../support/oauth.ts";
import { ROOT, serveRelay } from "../support/process.ts";
import { PASSCODE } from "../support/relay.ts";
import { untilListening } from "../support/services.ts";
import { openSocket, openSse } from "../support/streams.ts";
import { toolPath } from "../support/tools.ts";

const CADDYFILE = join(ROOT, "Caddyfile");
const LAYOUTS = {
  "own-host": { mcp: "/mcp", env: (origin) => ({ RELAY_PUBLIC_URL: origin }) },
  "shared-host": { mcp: "/relay/mcp", env: sharedHostEnv },
};

/** Relay behind Caddy with the shipped file, which `change` may spoil. Caddy keeps to loopback and has no admin port. */
async function behindCaddy(layout, change = (text) => text) {
  const port = freePort();
  const origin = `http://localhost:${port}`;
  const server = await serveRelay({
    args: ["--local"],
    env: { RELAY_ADMIN_PASSCODE: PASSCODE, ...LAYOUTS[layout].env(origin) },
  });
  const HOME = tempDir();
  const config = join(HOME, "Caddyfile");
  writeFileSync(config, `{\nadmin off\ndefault_bind 127.0.0.1\n}\n${change(readFileSync(CADDYFILE, "utf8"))}`);
  const env = { HOME, RELAY_SITE: origin, RELAY_LAYOUT: layout, RELAY_PORT: server.env.RELAY_PORT };
  const caddy = Bun.spawn([toolPath("caddy"), "run", "--config", config], { env, stderr: "ignore" });
  onCleanup(() => caddy.kill("SIGKILL"));
  await untilListening(port);
  return { server, origin };
}

describe.skipIf(!toolPath("caddy"))("the shipped Caddyfile", () => {
  test.each(Object.keys(LAYOUTS))(
    "is valid, and carries OAuth, MCP, pages, WebSocket and SSE as %s",
    async (layout) => {
      const validation = Bun.spawnSync([toolPath("caddy"), "validate", "--config", CADDYFILE], {
        env: { HOME: tempDir(), RELAY_LAYOUT: layout },
      });
      expect(validation.stdout.toString()).toContain("Valid configuration");
      const { server, origin } = await behindCaddy(layout);

      const claude = await connectWithOAuth(origin + LAYOUTS[layout].mcp);
      const member = apiClient(origin, (await server.user("member")).token);
      const streams = [await openSocket(member), await openSse(member)];
      await claude.call("send_message", { room: "lobby", content: "through the proxy" });
      for (const stream of streams) expect((await stream.frame("message")).message.content).toBe("through the proxy");

      expect((await fetch(`${origin}/relay/`)).url).toStartWith(`${origin}/relay/login`);
      expect((await fetch(`${origin}/healthz`)).status).toBe(layout === "own-host" ? 200 : 404);
      const { code, stdout } = await server.run(["doctor"]);
      for (const check of ["OAuth", "WebSocket", "SSE"]) expect(stdout).toMatch(new RegExp(`ok +${check}`));
      expect(stdout).toContain("public IPv4 address, by https on port 443");
      expect(code).toBe(0);
      expect((await server.run(["token", "list"])).stdout).not.toContain("doctor");
    },
  );

  test.each([
    ["WebSocket", (text) => text.replace("lb_try_duration 10s", "header_up -Upgrade")],
    ["OAuth", (text) => text.replace(" /.well-known/oauth-*", "")],
  ])("once spoilt for %s, fails that check of doctor's and no other", async (check, change) => {
    const { server } = await behindCaddy("shared-host", change);
    expect(await server.run(["doctor"])).toMatchObject({ code: 1, stderr: `relay: These checks failed: ${check}.\n` });
  });
});

test("doctor notices a proxy that buffers", async () => {
  const port = freePort();
  const server = await serveRelay({ env: { RELAY_PUBLIC_URL: `http://localhost:${port}` } });
  const proxy = Bun.serve({
    port,
    hostname: "127.0.0.1",
    async fetch({ url, method, headers, body, signal }) {
      const response = await fetch(server.url + new URL(url).pathname, { method, headers, body, signal });
      return new Response(await response.bytes().catch(() => ""), response);
    },
  });
  onCleanup(() => void proxy.stop(true));
  expect((await server.run(["doctor"])).stdout).toMatch(/FAIL +SSE.*\n +Turn off the proxy's buffering/);
});
