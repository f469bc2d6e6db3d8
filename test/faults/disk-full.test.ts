import { expect, test } from "bun:test";
import { rmSync, writeFileSync } from "node:fs";
import { tempDir } from "../support/cleanup.ts";
import { apiClient, cookieFrom, postForm } from "../support/http.ts";
import { relayCommand, serveRelay } from "../support/process.ts";
import { openSocket } from "../support/streams.ts";
import { mixedLoad } from "./load.ts";

// A small disk in a mount namespace of the server's own, which goes away with it.
const WITH_SMALL_DISK = [
  "unshare",
  "-rm",
  "sh",
  "-c",
  'mount -t tmpfs -o size=16m small "$RELAY_DATA_DIR" && exec "$@"',
  "sh",
];
const canMount =
  Bun.which("unshare") &&
  Bun.spawnSync([...WITH_SMALL_DISK, "true"], { env: { PATH: process.env.PATH, RELAY_DATA_DIR: tempDir() } }).success;
if (!canMount) console.warn("This system allows no user namespaces, so the full-disk test is skipped.");

test.skipIf(!canMount)("on a full disk writes fail clearly and reads go on, and it recovers by itself", async () => {
  const passcode = "a full disk";
  const server = await serveRelay({
    command: [...WITH_SMALL_DISK, ...relayCommand()],
    env: { RELAY_ADMIN_PASSCODE: passcode },
  });
  const session = cookieFrom(await postForm(`${server.url}/relay/login`, { passcode })).split("=")[1];
  const { token } = await apiClient(server.url, session).ok("POST", "/tokens", {});
  const admin = apiClient(server.url, token);
  const load = await mixedLoad(apiClient(server.url, session));
  await load.writeOneOfEach();
  await load.audit();

  const ballast = `/proc/${server.pid}/root${server.env.RELAY_DATA_DIR}/ballast`;
  expect(() => writeFileSync(ballast, Buffer.alloc(17 * 2 ** 20))).toThrow("ENOSPC");
  for (const { status, body } of await load.writeOneOfEach()) {
    expect({ status, ...body }).toMatchObject({
      status: 507,
      error: "STORAGE_FULL",
      message: expect.stringContaining("disk is full"),
    });
  }
  // With a token that has not been used yet, so that noting its use fails too.
  await load.audit(admin);
  const socket = await openSocket(admin);
  socket.send({ type: "send", content: "refused" });
  expect((await socket.frame("error")).error).toBe("STORAGE_FULL");

  rmSync(ballast);
  expect((await load.writeOneOfEach()).filter(({ status }) => status >= 300)).toEqual([]);
  await socket.frame("message");
  await load.audit(admin);
});
