import { type Context, every } from "../core/context.ts";
import type { Db } from "../core/db.ts";
import type { Feature } from "../core/feature.ts";
import { tryLock, waitForLock } from "../core/file-lock.ts";
import { DAY, HOUR, SECOND } from "../core/time.ts";
import { copiesInUseAfter, copyInUse, unusedCopies } from "./copies.ts";
import { copyBack, moveOut, removeUnused } from "./moves.ts";
import { openStore } from "./store.ts";

export { archiveMigrations } from "./schema.ts";

export type PostgresArchive = ReturnType<typeof openArchive>;

const LOOK_INTERVAL = 5 * SECOND;

export function openArchive({ db, settings, log, clock }: Omit<Context, "archive">) {
  const store = openStore(settings.archiveUrl, log);
  const cutoff = () => clock() - settings.retentionDays * DAY;

  return {
    store,
    cutoff,
    read: (ids: readonly string[]) => store.read(ids.flatMap((id) => copyInUse(db, id) ?? [])),
    /** Some of what Postgres should hold, to tell whether it is the right database. */
    sample: () => copiesInUseAfter(db, "", 100),

    async *run(before = cutoff()) {
      using _lock = await waitForLock(settings.dbPath, "archive");
      yield* moveOut(db, store, before);
    },

    async *recall() {
      using _lock = await waitForLock(settings.dbPath, "archive");
      yield* copyBack(db, store);
      await removeUnused(db, store);
    },

    /** Makes a copy of the database whole. It forgets Postgres, so that restoring it can never delete anything there. */
    async fill(copy: Db): Promise<void> {
      await Array.fromAsync(copyBack(copy, store));
      await copy.write((tx) => tx.run("DELETE FROM archive_copies"));
    },
  };
}

/** Archives every hour, and takes deleted or edited text out of Postgres within seconds. */
export function archiving(ctx: Context, { store, cutoff }: PostgresArchive): Feature {
  const { db, settings } = ctx;
  if (!settings.archiveUrl) return {};
  let nextRun = 0;

  async function work(): Promise<void> {
    const isDue = ctx.clock() >= nextRun;
    if (!ctx.isLeader() || !(isDue || unusedCopies(db, 1).length > 0)) return;
    using lock = tryLock(settings.dbPath, "archive");
    if (!lock) return;
    if (!isDue) return await removeUnused(db, store);

    let moved = 0;
    for await (const count of moveOut(db, store, cutoff())) {
      if (ctx.stopping.aborted) return;
      moved += count;
    }
    nextRun = ctx.clock() + HOUR;
    if (moved > 0) ctx.log.info("archived", { messages: moved });
  }

  return { checks: { archive: store.ping }, start: () => every(ctx, LOOK_INTERVAL, work) };
}
