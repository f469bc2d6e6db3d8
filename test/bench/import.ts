// Imports a large export in each of the three ways, while chat is timed. BENCH_MEGABYTES changes its size.
import { createWriteStream, readFileSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { zipped } from "../../src/imports/export/zip-writer.ts";
import { chatGpt, claudeAi } from "../imports/exports.ts";
import { tempDir } from "../support/cleanup.ts";
import { binary, spawnRelay } from "../support/process.ts";
import { openAudience } from "./audience.ts";
import { createCorpus } from "./corpus.ts";
import { check, percentile, report, timed } from "./measure.ts";
import { startBinary } from "./servers.ts";

const MEGABYTES = Number(process.env.BENCH_MEGABYTES ?? 500);

/** A zip of one conversations.json, in which Claude.ai and ChatGPT conversations alternate. About a third is speech. */
async function writeExport() {
  const { title, text } = createCorpus(7);
  const unspoken = text(1500);
  const thinking = { type: "thinking", thinking: unspoken };
  const made = { path: join(tempDir(), "export.zip"), turns: 0 };

  function conversation(number) {
    const length = 2 * (1 + ((number * 7) % 16));
    const texts = Array.from({ length }, (_, turn) => text(turn % 2 ? 1800 : 200));
    made.turns += length;
    const name = `${title()} ${number}`;
    if (number % 2) {
      const metadata = { search_result_groups: [{ snippet: unspoken }] };
      return chatGpt(
        name,
        texts.map((text) => ({ text, metadata })),
      );
    }
    const blocks = (text, turn) => [...(turn % 2 ? [thinking] : []), { type: "text", text }];
    return claudeAi(
      name,
      texts.map((text, turn) => ({ text, content: blocks(text, turn) })),
    );
  }
  function* chunks() {
    for (let [number, bytes] = [0, 0]; bytes < MEGABYTES * 2 ** 20; number++) {
      const chunk = Buffer.from((number ? "," : "[") + JSON.stringify(conversation(number)));
      bytes += chunk.length;
      yield chunk;
    }
    yield Buffer.from("]");
  }
  await pipeline(zipped([{ name: "conversations.json", chunks: chunks() }], Date.now()), createWriteStream(made.path));
  return made;
}

function peakMegabytes({ pid }) {
  try {
    return Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;
  } catch {
    return 0;
  }
}

async function byCommand(path, env) {
  const running = spawnRelay(["import", path], { command: [binary()], env });
  let megabytes = 0;
  while (!running.hasExited()) {
    megabytes = Math.max(megabytes, peakMegabytes(running));
    await Bun.sleep(100);
  }
  check((await running.finished) === 0, running.stderr);
  return { summary: running.stdout, megabytes };
}

const WAYS = {
  "on the server's machine": (relay, path) => byCommand(path, relay.env),
  "from another machine": (relay, path) =>
    byCommand(path, { RELAY_API_URL: relay.url, RELAY_TOKEN: relay.admin.token }),
  async "by upload"({ url, headers }, path) {
    const options = { method: "POST", headers: { ...headers, Accept: "application/x-ndjson" }, body: Bun.file(path) };
    const lines = await (await fetch(`${url}/relay-api/import?name=export.zip`, options)).text();
    return { summary: lines.trim().split("\n").at(-1), megabytes: 0 };
  },
};

export async function largeImport() {
  const { path, turns } = await writeExport();
  for (const [way, run] of Object.entries(WAYS)) {
    const relay = await startBinary();
    const audience = await openAudience(relay, 10);
    let [outcome, time] = [];
    const delays = await audience.delaysDuring(async () => {
      time = await timed(async () => {
        outcome = await run(relay, path);
      });
    });
    check(outcome.summary.includes(` ${turns.toLocaleString("en")} turns`), outcome.summary);
    const work = `Import of ${MEGABYTES} MB ${way}`;
    report(work, time / 1000, " s");
    report(`${work}: the larger process's peak memory`, Math.max(outcome.megabytes, peakMegabytes(relay)), "MB", {
      under: 300,
    });
    report(`${work}: delivery, p99`, percentile(delays, 0.99), "ms", { under: 50 });
    await relay.kill();
  }
}
