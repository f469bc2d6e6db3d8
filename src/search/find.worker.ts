import { Database } from "bun:sqlite";
import { messageOf, RelayError } from "../core/errors.ts";
import { createStatements } from "../core/sql.ts";
import { findCandidates, type IndexRequest } from "./candidates.ts";
import type { Answer, Question } from "./off-thread.ts";

declare const self: Worker;

function connect(path: string) {
  const sqlite = new Database(path, { strict: true, readonly: true });
  sqlite.run("PRAGMA busy_timeout = 30000; PRAGMA cache_size = -16000");
  const statements = createStatements(sqlite);
  return {
    find: sqlite.transaction((request: IndexRequest) => findCandidates(statements, request)),
    close() {
      statements.finalize();
      sqlite.close();
    },
  };
}

let connection: ReturnType<typeof connect> | undefined;

function answer(path: string, request: IndexRequest): Answer {
  try {
    connection ??= connect(path);
    return { found: connection.find(request) };
  } catch (error) {
    return { code: error instanceof RelayError ? error.code : undefined, message: messageOf(error) };
  }
}

self.addEventListener("message", ({ data }: MessageEvent<Question>) => {
  if (data !== "close") return self.postMessage(answer(data.path, data.request));
  connection?.close();
  process.exit();
});
