import type { Context } from "./context.ts";
import { startWorker } from "./worker.ts";

/** A third of what makes SQLite checkpoint by itself, in the middle of a commit. */
const PAGES = 2000;
/** A long reader keeps checkpoints from finishing, and trying after every commit would not help. */
const LEAST_GAP = 50;

/** Copies the WAL into the database in a worker, so that no message waits behind megabytes of writes. */
export function checkpointOffThread({ db, settings, stopping }: Context): void {
  let worker: Bun.Worker | undefined;
  let notBefore = 0;

  function finish(): void {
    if (stopping.aborted) return;
    notBefore = performance.now() + LEAST_GAP;
    try {
      // The few pages written meanwhile. The WAL starts over only if nothing is left when a write begins.
      db.get("PRAGMA wal_checkpoint(PASSIVE)");
    } catch {
      // As in the worker.
    }
  }

  db.onCommit(() => {
    if (stopping.aborted || performance.now() < notBefore) return;
    if ((db.get<{ log: number }>("PRAGMA wal_checkpoint(NOOP)")?.log ?? 0) < PAGES) return;
    notBefore = Number.POSITIVE_INFINITY;
    worker ??= startWorker("core/checkpoint", { smol: true });
    worker.onmessage = finish;
    worker.postMessage(settings.dbPath);
  });
  stopping.addEventListener("abort", () => worker?.terminate());
}
