import { describe, expect, test } from "bun:test";
import { spawnRelay } from "../support/process.ts";
import { startPostgres, startWiretap } from "../support/services.ts";
import { say, startTeam, wholeHistory } from "../support/team.ts";
import { toolPath } from "../support/tools.ts";

/** More than one batch. */
const MESSAGES = 300;
const COMMANDS = { run: ["archive", "run", "--before", "2999-01-01"], recall: ["archive", "recall"] };

/** Runs a command again and again, calling `strike` at each of its exchanges with Postgres in turn. */
async function strikeAtEveryStep(command, isStep, strike) {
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
  let request = "";
  const port = await startWiretap(postgres.port, (bytes, isRequest) => {
    if (isRequest && bytes.includes("relay_messages")) request = bytes.toString();
    if (running && isStep(request) && stepsLeft-- === 0) return strike(running, postgres);
  });

  for (let step = 0; ; step++) {
    await moves[command === "run" ? "recall" : "run"]();
    [stepsLeft, request] = [step, ""];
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
      const steps = await strikeAtEveryStep(command, Boolean, (running) => running.kill());
      expect(steps).toBeGreaterThan(7);
    });

    test("when Postgres is killed before or after any change", async () => {
      const isChange = (request) => /INSERT|DELETE/.test(request);
      const steps = await strikeAtEveryStep(command, isChange, (_running, postgres) => postgres.kill());
      expect(steps).toBeGreaterThan(3);
    });
  },
);
