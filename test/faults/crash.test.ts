import { expect, test } from "bun:test";
import { serveRelay } from "../support/process.ts";
import { eventually } from "../support/wait.ts";
import { mixedLoad } from "./load.ts";

const KILLS = Number(process.env.FAULT_KILLS ?? 51);

test(
  `over ${KILLS} kills under load, every acknowledged write is kept once and can be found`,
  async () => {
    let server = await serveRelay();
    const load = await mixedLoad(await server.user("member"));

    for (let kill = 0; kill < KILLS; kill++) {
      const enough = load.acknowledged.length + 1 + ((kill * 7) % 30);
      const stop = load.start();
      await eventually(() => load.acknowledged.length >= enough);
      await server.kill("SIGKILL");
      await stop();
      expect(server.stderr).not.toContain('"level":"error"');
      server = await serveRelay({ env: server.env });
    }

    await load.audit();
    expect(await server.run(["doctor"])).toMatchObject({ code: 0, stdout: expect.not.stringContaining("FAIL") });
  },
  KILLS * 5000,
);
