import { Database } from "bun:sqlite";
import { closeSync, existsSync, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf, RelayError, systemCode } from "./errors.ts";
import { type Migration, migrate } from "./migrations.ts";
import { createStatements, type Reader, type Tx } from "./sql.ts";
import { SECOND } from "./time.ts";
import { createWriteQueue } from "./write-queue.ts";

export interface Db extends Reader {
  /** Runs `work`, which must be synchronous, atomically. Resolves once it is on disk. */
  write<Result>(work: (tx: Tx) => Result): Promise<Result>;
  /** Runs several reads, outside any write, against one state of the database. */
  read<Result>(work: () => Result): Result;
  /** Calls back after each commit of this process. */
  onCommit(listener: () => void): void;
  /** For what cannot run in a transaction (checkpoints, `VACUUM`). Blocks while it waits for other processes. */
  maintain<Result>(work: (sqlite: Database) => Result): Result;
  close(): Promise<void>;
}

const PATIENT = `PRAGMA busy_timeout = ${30 * SECOND}`;
// SQLite's wait blocks the event loop, so the write queue does its own waiting.
const BRIEF = "PRAGMA busy_timeout = 50";

export function openDb(path: string, migrations: readonly Migration[]): Db {
  const sqlite = connect(path);
  const statements = createStatements(sqlite);
  migrate(sqlite, statements, migrations);
  sqlite.run(BRIEF);
  const queue = createWriteQueue(sqlite, statements);

  return {
    get: statements.get,
    all: statements.all,
    write: queue.write,
    read: (work) => sqlite.transaction(work).deferred(),
    onCommit: queue.onCommit,
    maintain(work) {
      sqlite.run(PATIENT);
      try {
        return work(sqlite);
      } finally {
        sqlite.run(BRIEF);
      }
    },
    async close() {
      await queue.close();
      statements.finalize();
      sqlite.close();
    },
  };
}

function connect(path: string): Database {
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    // SQLite gives the WAL the mode of the main file.
    if (!existsSync(path)) closeSync(openSync(path, "a", 0o600));
    const sqlite = new Database(path, { strict: true });
    sqlite.run(PATIENT);
    enableWal(sqlite);
    sqlite.run("PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON");
    return sqlite;
  } catch (error) {
    throw new RelayError(
      "UNAVAILABLE",
      `Cannot open the database ${path} (${messageOf(error)}): check RELAY_DATA_DIR and RELAY_DB_PATH.`,
    );
  }
}

/** When two processes open a new file at once, this step fails in one of them without waiting. */
function enableWal(sqlite: Database): void {
  for (let attempt = 1; ; attempt++) {
    try {
      sqlite.run("PRAGMA journal_mode = WAL");
      return;
    } catch (error) {
      if (attempt === 100 || !systemCode(error).startsWith("SQLITE_BUSY")) throw error;
      Bun.sleepSync(20);
    }
  }
}
