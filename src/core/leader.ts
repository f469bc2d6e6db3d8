import { Database } from "bun:sqlite";
import { systemCode } from "./errors.ts";

/**
 * Picks one of the processes that share a database to run its background jobs. The choice is a file lock, which the
 * system frees the moment that its holder dies, so no lease has to run out and none has to be written.
 */
export function createLeadership(dbPath: string, stopping: AbortSignal): () => boolean {
  let lock: Database | undefined;
  stopping.addEventListener("abort", () => lock?.close());

  return function isLeader() {
    if (stopping.aborted) return false;
    lock ??= new Database(`${dbPath}-jobs`);
    if (lock.inTransaction) return true;
    try {
      lock.run("PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE");
      return true;
    } catch (error) {
      if (systemCode(error).startsWith("SQLITE_BUSY")) return false;
      throw error;
    }
  };
}
