import { findUserByLogin, localActor, tokenOperations, userOperations } from "../../src/accounts/mod.ts";
import { openApp } from "../../src/app.ts";
import { createLog } from "../../src/core/log.ts";
import { invoke } from "../../src/core/operation.ts";
import { readSettings } from "../../src/core/settings.ts";
import { onCleanup, tempDir } from "./cleanup.ts";
import { apiClient, cookieFrom, freePort, postForm } from "./http.ts";

export const PASSCODE = "correct horse battery";

/**
 * The real server, in this process, on a new data directory and a free port. It stops after the test, or with `shared`
 * after the run. An unexpected failure in its log fails the test, unless `expectErrors`.
 */
export async function startRelay({ env = {}, local = false, shared = false, expectErrors = false } = {}) {
  const port = freePort();
  const logs = [];
  let clockOffset = 0;
  let frozenAt;

  const relay = {
    url: `http://localhost:${port}`,
    logs,
    app: undefined,
    ctx: undefined,
    env: {
      RELAY_PORT: String(port),
      RELAY_DATA_DIR: tempDir({ shared }),
      RELAY_ADMIN_PASSCODE: PASSCODE,
      RELAY_RATE_LIMIT: "off",
      ...env,
    },
    now: () => (frozenAt ?? Date.now()) + clockOffset,
    advanceClock(milliseconds) {
      clockOffset += milliseconds;
    },
    freezeClock() {
      frozenAt = Date.now();
    },
    async start() {
      const { settings } = readSettings(relay.env, local);
      const log = createLog("debug", { write: (line) => logs.push(JSON.parse(line)) });
      relay.app = openApp({ settings, log, clock: relay.now });
      relay.ctx = relay.app.ctx;
      await relay.app.serve();
    },
    async stop() {
      await relay.app?.close();
      relay.app = undefined;
    },
    async restart(changedEnv = {}) {
      await relay.stop();
      Object.assign(relay.env, changedEnv);
      await relay.start();
    },
    anonymous: apiClient(`http://localhost:${port}`),

    /** An API client with a new token for this user, who is created if need be. */
    async user(login, { scopes, admin, name } = {}) {
      const { ctx } = relay;
      if (!findUserByLogin(ctx.db, login)) {
        await invoke(userOperations(ctx).addUser, localActor(ctx.db), { login, admin, name });
      }
      const actor = localActor(ctx.db, login);
      const { token, id } = await invoke(tokenOperations(ctx).createToken, actor, { scopes });
      return { ...apiClient(relay.url, token), login, id: actor.userId, tokenId: id };
    },
    /** A one-time sign-in link on the test's own address, whatever the public URL. */
    async signInLink(login) {
      const { url } = await (await relay.user(login)).ok("POST", "/sign-in-links");
      return relay.url + new URL(url).pathname;
    },
    /** A `Cookie` header value for a new session. */
    cookie: async (login) => cookieFrom(await postForm(await relay.signInLink(login))),
  };

  onCleanup(
    async () => {
      await relay.stop();
      const errors = logs.filter(({ level }) => level === "error");
      if (errors.length > 0 && !expectErrors) throw new Error(`The server logged ${JSON.stringify(errors, null, 2)}`);
    },
    { shared },
  );
  await relay.start();
  return relay;
}
