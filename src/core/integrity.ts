import { Database } from "bun:sqlite";
import { messageOf } from "./errors.ts";

/** What SQLite finds wrong with a database file: its pages, its indexes (full-text ones too) and its references. */
export function integrityProblems(path: string): string[] {
  try {
    using sqlite = new Database(path, { readonly: true });
    sqlite.run("PRAGMA busy_timeout = 30000");
    const broken = sqlite.query<{ integrity_check: string }, []>("PRAGMA integrity_check(5)").all();
    const dangling = sqlite.query<{ table: string; parent: string }, []>("PRAGMA foreign_key_check").get();
    return [
      ...broken.map((row) => row.integrity_check.replace(/\s+/g, " ")).filter((finding) => finding !== "ok"),
      ...(dangling ? [`a row of ${dangling.table} refers to a missing one of ${dangling.parent}`] : []),
    ];
  } catch (error) {
    return [messageOf(error)];
  }
}
