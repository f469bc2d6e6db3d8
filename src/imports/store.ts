import { z } from "zod";
import type { Context } from "../core/context.ts";
import { operation } from "../core/operation.ts";
import type { Reader, Tx } from "../core/sql.ts";
import { addMark } from "./marks.ts";
import { emptyTally, type ImportRecord, importRecord, MAX_BATCH_BYTES, type Tally, tallySchema } from "./records.ts";
import { planConversation } from "./store-conversation.ts";
import { planEntry, planNote } from "./store-entry.ts";
import { commit, type Plan, writeInTransactions } from "./transactions.ts";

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
  for (const record of records) {
    if (record.kind !== "history") continue;
    const writes = record.marks.map((row) => (tx: Tx) => addMark(tx, userId, row));
    await commit(ctx, writes);
  }
  await writeInTransactions(ctx, plan(ctx.db, userId, records, tally));
  return tally;
}

function* plan(db: Reader, userId: string, records: ImportRecord[], tally: Tally): Plan {
  for (const record of records) {
    if (record.kind === "conversation") yield* planConversation(db, userId, record, tally);
    else if (record.kind === "note") yield planNote(db, userId, record, tally);
    else if (record.kind === "entry") yield planEntry(db, userId, record, tally);
  }
}
