import { runCli } from "./cli/run.ts";

// Not process.exit, which could cut off output that is still on its way down a pipe.
process.exitCode = await runCli(process.argv.slice(2), process.env);
