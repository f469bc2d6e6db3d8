import { binary, spawnRelay } from "../support/process.ts";
import { connect } from "./connection.ts";
import { median, report, SECONDS, timed } from "./measure.ts";
import { residentMegabytes, startBinary } from "./servers.ts";

export async function start() {
  const { env, port, kill } = await startBinary();
  await kill("SIGTERM");
  const times = [];
  let server;
  while (times.length < 15) {
    await server?.kill("SIGTERM");
    times.push(
      await timed(async () => {
        server = spawnRelay(["serve"], { command: [binary()], env });
        let connection;
        while (!connection) connection = await connect({ port }).catch(() => Bun.sleep(1));
        await connection.request("GET", "/healthz");
      }),
    );
  }
  report("Start to first reply, median", median(times), "ms", { under: 100 });
  // Long enough for the first round of housekeeping.
  await Bun.sleep(SECONDS * 3000);
  report("Idle, resident", residentMegabytes(server), "MB", { under: 60 });
}
