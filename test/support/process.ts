import { join } from "node:path";
import { onCleanup, tempDir } from "./cleanup.ts";
import { apiClient, freePort } from "./http.ts";
import { eventually } from "./wait.ts";

export const ROOT = join(import.meta.dir, "../..");
const FROM_SOURCE = [process.execPath, "--no-env-file", "--config=/dev/null", join(ROOT, "src/main.ts")];

let built = process.env.TEST_BINARY;

/** The compiled binary, built once for the run. */
export function binary() {
  if (built) return built;
  const path = join(tempDir({ shared: true }), "relay");
  const build = Bun.spawnSync([process.execPath, join(ROOT, "src/bin/build.ts"), path]);
  if (!build.success) throw new Error(`The build failed: ${build.stderr}`);
  built = path;
  return path;
}

/** The test command builds the binary. A bare `bun test` runs the source, to spare the wait. */
export const relayCommand = () => (process.env.TEST_BINARY ? [binary()] : FROM_SOURCE);

/** Starts `relay ARGS` with only the variables given, in an empty home. It is killed after the test. */
export function spawnRelay(args, { env = {}, cwd, stdin, command = relayCommand() } = {}) {
  const home = tempDir();
  const child = Bun.spawn([...command, ...args], {
    cwd: cwd ?? home,
    env: { PATH: process.env.PATH, HOME: home, ...env },
    stdin: stdin === undefined ? "ignore" : Buffer.from(stdin),
    stdout: "pipe",
    stderr: "pipe",
  });
  const running = {
    pid: child.pid,
    stdout: "",
    stderr: "",
    hasExited: () => child.exitCode !== null || child.signalCode !== null,
    /** Sends the signal, and resolves with the exit code. */
    kill(signal = "SIGKILL") {
      child.kill(signal);
      return child.exited;
    },
  };
  const collect = async (name) => {
    for await (const text of child[name].pipeThrough(new TextDecoderStream())) running[name] += text;
  };
  running.finished = Promise.all([child.exited, collect("stdout"), collect("stderr")]).then(([code]) => code);
  onCleanup(() => running.kill());
  return running;
}

/** Runs `relay ARGS` to its end: `{code, stdout, stderr}`. */
export async function runRelay(args, options) {
  const running = spawnRelay(args, options);
  const code = await running.finished;
  return { code, stdout: running.stdout, stderr: running.stderr };
}

/** `relay serve` as its own process. Pass a stopped server's `env` to start again on its port and data. */
export async function serveRelay({ args = [], ...options } = {}) {
  const env = { RELAY_PORT: String(freePort()), RELAY_DATA_DIR: tempDir(), RELAY_RATE_LIMIT: "off", ...options.env };
  const running = spawnRelay(["serve", ...args], { ...options, env });
  await eventually(() => running.stdout.includes("is running") || running.hasExited(), 100_000);
  if (running.hasExited()) throw new Error(`relay serve exited: ${running.stderr}`);

  const url = `http://localhost:${env.RELAY_PORT}`;
  const run = (args, more = {}) => runRelay(args, { ...options, ...more, env: { ...env, ...more.env } });
  return Object.assign(running, {
    url,
    env,
    run,
    /** An API client with a new token for this user, who is created if need be. */
    async user(login) {
      if (login !== "admin") await run(["user", "add", login]);
      return apiClient(url, (await run(["token", "create", "--user", login])).stdout.trim());
    },
  });
}
