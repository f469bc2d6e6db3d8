import { expect, test } from "bun:test";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { COMMAND_FILES } from "../../src/cli/registry.ts";
import { tempDir } from "../support/cleanup.ts";
import { freePort } from "../support/http.ts";
import { runRelay, serveRelay } from "../support/process.ts";
import { openSocket } from "../support/streams.ts";
import { eventually } from "../support/wait.ts";

test("every command is in the overview, and has help of its own", async () => {
  const files = await Promise.all([...COMMAND_FILES.values()].map((load) => load()));
  const overview = (await runRelay(["--help"])).stdout;
  for (const { name, summary } of files.flatMap((file) => file.commands)) {
    expect(overview).toContain(summary);
    const { code, stdout } = await runRelay([...name.split(" "), "--help"]);
    expect([code, stdout]).toEqual([0, expect.stringContaining(`Usage: relay ${name} `)]);
  }
});

test.each([
  [["sevre"], {}, 'There is no command "sevre". Did you mean serve?'],
  [["user"], {}, "user must be followed by one of add, list"],
  [["user", "add"], {}, "LOGIN is missing."],
  [["user", "add", "a", "b"], {}, '"b" is one argument too many.'],
  [["serve", "--locl"], {}, "Did you mean --local?"],
  [["token", "create", "--name", "--scope", "chat"], {}, "--name needs a NAME."],
  [["serve", "--env-file", "absent.env"], {}, "Cannot read the settings file absent.env"],
  [["serve"], { RELAY_PORT: "http", LOG_LEVEL: "loud" }, 'not "http"; LOG_LEVEL must be'],
  [["serve"], { RELAY_DATA_DIR: "/dev/null/relay" }, "check RELAY_DATA_DIR"],
  [["restore", "/bin/sh"], { RELAY_DATA_DIR: "/dev/null" }, "Cannot use /dev/null: not a directory."],
])("relay %j with %j fails in one line", async (args, env, message) => {
  const { code, stdout, stderr } = await runRelay(args, { env });
  expect({ code, stdout, lines: stderr.split("\n") }).toEqual({
    code: 1,
    stdout: "",
    lines: [expect.stringContaining(message), ""],
  });
});

test("serve says where to go, shows the passcode only once, and refuses a port in use", async () => {
  const first = await serveRelay({ args: ["--local"] });
  await eventually(() => first.stdout.includes("Data"));
  expect(first.stdout).toContain(`${first.url}/relay/`);
  expect(first.stdout).toContain(`claude mcp add --transport http relay ${first.url}/mcp`);
  expect(first.stdout).toContain("Admin passcode");
  expect((await first.run(["serve"])).stderr).toContain(`Cannot listen on 127.0.0.1:${first.env.RELAY_PORT}`);

  await first.kill("SIGTERM");
  const second = await serveRelay({ env: first.env });
  await eventually(() => second.stdout.includes("Data"));
  expect(second.stdout).not.toContain("passcode");
});

test("SIGTERM lets a request under way finish, tells sockets to come back, and exits 0", async () => {
  const server = await serveRelay();
  const admin = await server.user("admin");
  const socket = await openSocket(admin);
  const body = new TransformStream();
  const writer = body.writable.getWriter();
  const slow = fetch(`${server.url}/relay-api/rooms/lobby/messages`, {
    method: "POST",
    headers: admin.headers,
    body: body.readable,
  });
  // More than sockets buffer, so the write ends only once the server is reading it.
  await writer.write(Buffer.from(" ".repeat(9 * 1024 * 1024)));
  await writer.write(Buffer.from(" "));
  await admin.get("/me");

  const exited = server.kill("SIGTERM");
  expect(await socket.ended()).toEqual({ code: 1012 });
  await writer.write(Buffer.from('{"content": "just in time"}'));
  await writer.close();
  expect([(await slow).status, await exited]).toEqual([201, 0]);
});

test("settings come from --env-file, under the environment, and never from the current folder's files", async () => {
  const cwd = tempDir();
  mkdirSync(join(cwd, "conf"));
  writeFileSync(join(cwd, ".env"), "RELAY_REFRESH_GRACE_SECONDS=never\n");
  writeFileSync(join(cwd, "bunfig.toml"), 'preload = ["./absent.ts"]\n');
  writeFileSync(join(cwd, "conf/relay.env"), "RELAY_PUBLIC_URL=https://relay.example\nRELAY_PORT=none\n");
  const env = { RELAY_PORT: String(freePort()) };
  const { stdout } = await runRelay(["--env-file", "conf/relay.env", "user", "link", "admin"], { cwd, env });
  expect(stdout).toStartWith("https://relay.example/relay/link/");
});

test.each([[[]], [["help"]]])("a leading --env-file, as in a shell alias, leaves %j giving help", async (args) => {
  expect((await runRelay(["--env-file", "relay.env", ...args])).stdout).toStartWith("Usage: relay COMMAND");
});

test("several commands can be the first to open a data directory at once", async () => {
  const env = { RELAY_DATA_DIR: join(tempDir(), "new") };
  const results = await Promise.all(["a", "b", "c", "d"].map((login) => runRelay(["user", "add", login], { env })));
  expect(results.map(({ code }) => code)).toEqual([0, 0, 0, 0]);
});
