import { describe, expect, test } from "bun:test";
import { spawnRelay } from "../support/process.ts";
import { startPostgres, startWiretap } from "../support/services.ts";
import { say, startTeam, wholeHistory } from "../support/team.ts";
import { toolPath } from "../support/tools.ts";

/** More than one batch. */
const MESSAGES = 260;
/** How a statement begins, and how Postgres reports that it has run. */
const ANY_STEP = /relay_messages|(INSERT 0|SELECT|DELETE) \d+\0/;
const CHANGE = /INSERT|DELETE/;
const COMMANDS = { run: ["archive", "run", "--before", "2999-01-01"], recall: ["archive", "recall"] };

/** Runs a command again and again, calling `strike` at each matching exchange with Postgres in turn. */
async function strikeAtEveryStep(command, steps, strike) {
  const postgres = await startPostgres();
  const { relay, member } = await startTeam({ env: { RELAY_ARCHIVE_URL: postgres.url } });
  await Promise.all(Array.from({ length: MESSAGES }, (_, n) => say(member, `message ${n}`)));
  const history = await wholeHistory(member);
  const moves = {
    run: () => Array.fromAsync(relay.app.archive.run(Number.MAX_SAFE_INTEGER)),
    recall: () => Array.fromAsync(relay.app.archive.recall()),
  };

  let stepsLeft;
  let running;
  const port = await startWiretap(postgres.port, (bytes) => {
    if (steps.test(bytes.toString()) && stepsLeft-- === 0) return strike(running, postgres);
  });

  for (let step = 0; ; step++) {
    await moves[command === "run" ? "recall" : "run"]();
    stepsLeft = step;
    running = spawnRelay(COMMANDS[command], { env: { ...relay.env, RELAY_ARCHIVE_URL: postgres.urlThrough(port) } });
    await running.finished;
    await postgres.start();
    expect(await wholeHistory(member)).toEqual(history);

    await moves[command]();
    expect(await wholeHistory(member)).toEqual(history);
    const archived = await postgres.query("SELECT id FROM relay_messages ORDER BY id");
    expect(archived.map(({ id }) => id)).toEqual(command === "run" ? history.map(({ id }) => id).sort() : []);
    if (stepsLeft >= 0) return step;
  }
}

describe.skipIf(!toolPath("postgres")).each(Object.keys(COMMANDS))(
  "archive %s loses and doubles nothing",
  (command) => {
    test("when Relay is killed at any step", async () => {
      const steps = await strikeAtEveryStep(command, ANY_STEP, (running) => running.kill());
      expect(steps).toBeGreaterThan(7);
    });

    test("when Postgres is killed before or after any change", async () => {
      const steps = await strikeAtEveryStep(command, CHANGE, (_running, postgres) => postgres.kill());
      expect(steps).toBeGreaterThan(3);
    });
  },
);
