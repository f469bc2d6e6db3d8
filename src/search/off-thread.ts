import type { Context } from "../core/context.ts";
import type { Db } from "../core/db.ts";
import { type ErrorCode, RelayError } from "../core/errors.ts";
import { type Candidates, findCandidates, type IndexRequest } from "./candidates.ts";

export type Question = { path: string; request: IndexRequest } | "close";
export type Answer = { found: Candidates } | { code?: ErrorCode; message: string };

/** A smaller database answers in a few milliseconds, which is not worth a thread's memory. */
const LARGE_DATABASE_BYTES = 8_000_000;

type Finder = (request: IndexRequest) => Promise<Candidates>;
const finders = new WeakMap<Db, Finder>();

/** Reads a large index in a worker with a connection of its own, so that no search holds up the event loop. */
export async function findOffThread(ctx: Context, request: IndexRequest): Promise<Candidates> {
  const { db } = ctx;
  const isLarge = db.get(
    `SELECT 1 FROM pragma_page_count, pragma_page_size WHERE page_count * page_size > ${LARGE_DATABASE_BYTES}`,
  );
  if (!isLarge || ctx.stopping.aborted) return db.read(() => findCandidates(db, request));
  const finder = finders.get(db) ?? startFinder(ctx);
  finders.set(db, finder);
  return await finder(request);
}

function startFinder({ db, settings, stopping }: Context): Finder {
  // In the compiled binary every module is in one file at the root, and workers keep their folders.
  const path = import.meta.file === "off-thread.ts" ? "./find.worker.ts" : "./search/find.worker.js";
  const worker = new Worker(new URL(path, import.meta.url));
  const waiting: ((answer: Answer) => void)[] = [];
  const ask = (question: Question) => worker.postMessage(question);
  const close = () => ask("close");
  let cause = "it exited";

  stopping.addEventListener("abort", close);
  worker.addEventListener("message", ({ data }) => waiting.shift()?.(data));
  worker.addEventListener("error", ({ message }) => {
    cause = message;
  });
  worker.addEventListener("close", () => {
    finders.delete(db);
    stopping.removeEventListener("abort", close);
    for (const settle of waiting.splice(0)) settle({ message: `The search worker stopped: ${cause}` });
  });

  return async (request) => {
    ask({ path: settings.dbPath, request });
    const answer = await new Promise<Answer>((resolve) => waiting.push(resolve));
    if ("found" in answer) return answer.found;
    throw answer.code ? new RelayError(answer.code, answer.message) : new Error(answer.message);
  };
}
