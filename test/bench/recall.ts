// Usage: bun test/bench/recall.ts LOCOMO.json
// The share of a question's evidence entries that are among the first five results, averaged over the questions.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { localActor } from "../../src/accounts/mod.ts";
import { invoke } from "../../src/core/operation.ts";
import { notebookOperations } from "../../src/notebook/mod.ts";
import { withApp } from "../../src/with-app.ts";

const TARGET = 0.9;

/** One entry for each sitting: its date, and what was said. Gives each entry's id by the sitting's number. */
async function save(call, title, conversation) {
  const ids = new Map();
  for (const [name, turns] of Object.entries(conversation)) {
    const sitting = /^session_(\d+)$/.exec(name)?.[1];
    if (!sitting) continue;
    const lines = [conversation[`${name}_date_time`], ...turns.map(({ speaker, text }) => `${speaker}: ${text}`)];
    ids.set(sitting, (await call("append", { title, content: lines.join("\n") })).entry.id);
  }
  return ids;
}

async function ask(call, title, ids, questions) {
  const recalls = [];
  for (const { question, evidence } of questions) {
    const sittings = [...evidence.join(" ").matchAll(/D:?(\d+):/g)].map((match) => match[1]);
    const wanted = new Set(sittings.flatMap((sitting) => ids.get(sitting) ?? []));
    if (wanted.size === 0) continue;
    const { entries } = await call("search", { query: question, title, limit: 5 });
    recalls.push(entries.filter(({ id }) => wanted.has(id)).length / wanted.size);
  }
  return recalls;
}

function report(name, recalls) {
  const mean = recalls.reduce((sum, recall) => sum + recall, 0) / recalls.length;
  console.log(
    `${name.padEnd(10)} ${String(recalls.length).padStart(5)} questions  recall@5 ${(100 * mean).toFixed(1)}%`,
  );
  return mean;
}

const path = process.argv[2];
if (!path || !(await Bun.file(path).exists())) {
  console.error("Give the path of a LoCoMo JSON file: bun test/bench/recall.ts locomo10.json");
  process.exit(2);
}
const samples = await Bun.file(path).json();
const directory = mkdtempSync(join(tmpdir(), "relay-recall-"));
try {
  await withApp({ RELAY_DATA_DIR: directory }, async ({ ctx }) => {
    const operations = notebookOperations(ctx);
    const call = (name, input) => invoke(operations[name], localActor(ctx.db), input);
    const saved = [];
    for (const { sample_id, conversation } of samples) saved.push(await save(call, sample_id, conversation));
    const all = [];
    for (const [index, { sample_id, qa }] of samples.entries()) {
      const recalls = await ask(call, sample_id, saved[index], qa);
      report(sample_id, recalls);
      all.push(...recalls);
    }
    process.exitCode = report("all", all) >= TARGET ? 0 : 1;
  });
} finally {
  rmSync(directory, { recursive: true });
}
