import { binary, runRelay, spawnRelay } from "../support/process.ts";
import { connect } from "./connection.ts";
import { median, medianTimes, report, SECONDS, timed } from "./measure.ts";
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
        while (!server.stdout && !server.hasExited()) await Bun.sleep(1);
        await (await connect({ port })).request("GET", "/healthz");
      }),
    );
  }
  const [baseline] = await medianTimes(15, () => runRelay(["--version"], { command: [binary()] }));
  report("Start to first reply, median", median(times), "ms", { baseline, under: 100 });
  // Long enough for the first round of housekeeping.
  await Bun.sleep(SECONDS * 3000);
  report("Idle, resident", residentMegabytes(server), "MB", { under: 60 });
}
