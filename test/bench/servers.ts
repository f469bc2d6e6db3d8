import { readFileSync } from "node:fs";
import { join } from "node:path";
import { onCleanup, tempDir } from "../support/cleanup.ts";
import { freePort } from "../support/http.ts";
import { binary, serveRelay } from "../support/process.ts";
import { untilListening } from "../support/services.ts";

/** The compiled binary, with a client for its admin. */
export async function startBinary(env = {}) {
  const server = await serveRelay({ command: [binary()], env });
  const admin = await server.user("admin");
  return Object.assign(server, { admin, headers: admin.headers, port: Number(server.env.RELAY_PORT) });
}

export async function startBare() {
  const port = freePort();
  const child = Bun.spawn([
    process.execPath,
    join(import.meta.dir, "bare-server.ts"),
    String(port),
    join(tempDir(), "bare.db"),
  ]);
  onCleanup(() => child.kill("SIGKILL"));
  await untilListening(port);
  return { pid: child.pid, port, url: `http://localhost:${port}`, headers: {}, isBare: true };
}

export function residentMegabytes({ pid }) {
  return Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;
}
