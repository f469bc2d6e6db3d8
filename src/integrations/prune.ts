import type { Context } from "../core/context.ts";
import { DAY } from "../core/time.ts";

const BATCH = 1000;

const TABLES = [
  { table: "deliveries", time: "queued_at", keptFor: 7 * DAY },
  // Far longer than GitHub or PagerDuty will send a delivery again.
  { table: "hook_receipts", time: "received_at", keptFor: 30 * DAY },
];

/** Forgets old deliveries in both directions, in writes short enough that chat does not notice. */
export async function prune(ctx: Context): Promise<void> {
  for (const { table, time, keptFor } of TABLES) {
    const old = `SELECT rowid FROM ${table} WHERE ${time} < $before LIMIT ${BATCH}`;
    const params = { before: ctx.clock() - keptFor };
    while (ctx.db.get(old, params) && ctx.isLeader()) {
      await ctx.db.write((tx) => tx.run(`DELETE FROM ${table} WHERE rowid IN (${old})`, params));
    }
  }
}
