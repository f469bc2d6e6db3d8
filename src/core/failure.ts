import { RelayError, systemCode } from "./errors.ts";
import type { Log } from "./log.ts";

/** What a caller may be told about anything thrown. A surprise is logged, and its details stay in the log. */
export function toFailure(error: unknown, log: Log): RelayError {
  if (error instanceof RelayError) return error;
  const code = systemCode(error);
  if (code === "SQLITE_FULL" || code === "ENOSPC") {
    log.error("the disk is full");
    return new RelayError("STORAGE_FULL", "The server's disk is full, so nothing was saved. Free space and try again.");
  }
  if (code.startsWith("SQLITE_BUSY")) {
    return new RelayError(
      "UNAVAILABLE",
      "Another process holds the database, so nothing was saved. Try again shortly.",
    );
  }
  const reference = crypto.randomUUID().slice(0, 8);
  log.error("unexpected failure", { reference, stack: error instanceof Error ? error.stack : String(error) });
  return new RelayError("INTERNAL", `Relay failed unexpectedly. Its log has the cause under ${reference}.`, {
    reference,
  });
}
