import type { Context } from "../core/context.ts";
import { byScore } from "./candidates.ts";
import { findOffThread } from "./off-thread.ts";
import { MAX_QUERY_LENGTH } from "./query.ts";
import { createTextScorer } from "./text-score.ts";
import type { Hit, SearchRequest } from "./types.ts";

/** How many leading candidates have their text read, and how much text at most. The same for any `limit`. */
const REREAD = 40;
const REREAD_LENGTH = 30_000_000;
const TURN_MILLISECONDS = 4;

/** Best first. Time passes meanwhile, so a hit's row may be gone when the caller reads it. */
export async function search(ctx: Context, { textOf, ...request }: SearchRequest): Promise<Hit[]> {
  if (request.scopes.length === 0) return [];
  const candidates = await findOffThread(ctx, { ...request, limit: Math.max(request.limit, textOf ? REREAD : 1) });
  const { hits } = candidates;
  if (textOf && hits.length > 1) {
    const scoreText = createTextScorer(request.query.slice(0, MAX_QUERY_LENGTH), candidates);
    let left = REREAD_LENGTH;
    let turnStart = performance.now();
    for (const hit of hits.slice(0, REREAD)) {
      const text = (await textOf(hit.key)) ?? "";
      hit.score += scoreText(text);
      left -= text.length;
      if (left < 0) break;
      if (performance.now() - turnStart < TURN_MILLISECONDS) continue;
      await new Promise(setImmediate);
      turnStart = performance.now();
    }
  }
  return hits.sort(byScore).slice(0, request.limit);
}
