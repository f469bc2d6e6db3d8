import { z } from "zod";
import type { Context } from "../core/context.ts";
import { operation } from "../core/operation.ts";
import type { Reader, Tx } from "../core/sql.ts";
import { analyseAhead } from "../search/mod.ts";
import { addMark } from "./marks.ts";
import {
  type Conversation,
  type EntryRecord,
  emptyTally,
  type ImportRecord,
  importRecord,
  MAX_BATCH_BYTES,
  type Note,
  type Tally,
  tallySchema,
} from "./records.ts";
import { planConversation } from "./store-conversation.ts";
import { planEntry, planNote } from "./store-entry.ts";

// Work is weighed in characters to index. One transaction takes so little that chat is not kept waiting.
const TRANSACTION_WEIGHT = 32_000;
const ENTRY_WEIGHT = 1000;
const LOOK_UP_WEIGHT = 100;

/** Milliseconds between transactions, in which requests are served and other processes get the write lock. */
const REST = 3;

/** The one place where an import is written, whether it comes from a command, a hook or an upload. */
export function importRecordsOperation(ctx: Context) {
  return operation({
    name: "import_records",
    title: "Import records",
    description:
      "Adds conversations, notes and entries to the notebook with their own dates, leaving out what it has had before. Sending the same again is harmless.",
    input: z.object({ records: z.array(importRecord).max(1000) }),
    output: tallySchema,
    scope: "notebook:write",
    effect: "adds",
    route: { method: "POST", path: "/import/records", bodyLimit: MAX_BATCH_BYTES },
    run: ({ userId }, { records }) => store(ctx, userId, records),
  });
}

/** An entry is written together with its marks, so after a crash the next run knows where to go on. */
async function store(ctx: Context, userId: string, records: ImportRecord[]): Promise<Tally> {
  const tally = emptyTally();
  let writes: ((tx: Tx) => void)[] = [];
  let weight = 0;
  async function commit() {
    if (writes.length > 0) {
      await ctx.db.write((tx) => {
        for (const write of writes) write(tx);
      });
    }
    [writes, weight] = [[], 0];
    await Bun.sleep(REST);
  }

  for (const record of records) {
    if (record.kind === "history") {
      writes.push(...record.marks.map((row) => (tx: Tx) => addMark(tx, userId, row)));
      await commit();
      continue;
    }
    for (const addition of plan(ctx.db, userId, record, tally)) {
      const more = addition ? ENTRY_WEIGHT + addition.content.length : LOOK_UP_WEIGHT;
      if (weight > 0 && weight + more > TRANSACTION_WEIGHT) await commit();
      weight += more;
      if (!addition) continue;
      const analysis = await analyseAhead(ctx, addition.title, addition.content);
      // That wrote the new words, in a transaction of its own.
      if (analysis) await Bun.sleep(REST);
      writes.push((tx) => addition.write(tx, analysis));
    }
  }
  await commit();
  return tally;
}

function plan(db: Reader, userId: string, record: Conversation | Note | EntryRecord, tally: Tally) {
  if (record.kind === "conversation") return planConversation(db, userId, record, tally);
  return [record.kind === "note" ? planNote(db, userId, record, tally) : planEntry(db, userId, record, tally)];
}
