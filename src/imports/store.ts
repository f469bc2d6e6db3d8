import { z } from "zod";
import type { Context } from "../core/context.ts";
import { operation } from "../core/operation.ts";
import type { Tx } from "../core/sql.ts";
import { addMark } from "./marks.ts";
import { emptyTally, type ImportRecord, importRecord, MAX_BATCH_BYTES, type Tally, tallySchema } from "./records.ts";
import { conversationSteps } from "./store-conversation.ts";
import { storeEntry, storeNote } from "./store-entry.ts";

// In milliseconds. Between short transactions, requests are served and other processes get the write lock.
const WORK = 6;
const REST = 2;

/** The one place where an import is written, whether it comes from a command, a hook or an upload. */
export function importRecordsOperation({ db }: Context) {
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
    async run({ userId }, { records }) {
      const tally = emptyTally();
      const steps = records.map((record) => stepOf(userId, record, tally));
      while (steps.length > 0) {
        await db.write((tx) => {
          const restAt = performance.now() + WORK;
          do if (steps[0]?.(tx)) steps.shift();
          while (steps.length > 0 && performance.now() < restAt);
        });
        await Bun.sleep(REST);
      }
      return tally;
    },
  });
}

/** A step is run until it returns true. Each run stores an entry together with its marks, so a crash loses no place. */
function stepOf(userId: string, record: ImportRecord, tally: Tally): (tx: Tx) => boolean {
  if (record.kind === "conversation") return conversationSteps(userId, record, tally);
  return (tx) => {
    if (record.kind === "note") storeNote(tx, userId, record, tally);
    else if (record.kind === "entry") storeEntry(tx, userId, record, tally);
    else for (const row of record.marks) addMark(tx, userId, row);
    return true;
  };
}
