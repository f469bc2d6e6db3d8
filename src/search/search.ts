import type { Context } from "../core/context.ts";
import { byScore, type Candidates } from "./candidates.ts";
import { likelyOccurrences } from "./focus.ts";
import { findOffThread } from "./off-thread.ts";
import { densest } from "./passages.ts";
import { MAX_QUERY_LENGTH } from "./query.ts";
import type { Hit, SearchRequest } from "./types.ts";

/** How many leading candidates have their text read, and how much text at most. The same for any `limit`. */
const REREAD = 40;
const REREAD_LENGTH = 30_000_000;
const TURN_MILLISECONDS = 4;

/** About a sentence or two, and about a paragraph or an exchange. */
const PASSAGE_LENGTHS = [250, 1000];
const BONUS = { passage: 0.75, repeats: 0.25, spelling: 2 };

/** Best first. Time passes meanwhile, so a hit's row may be gone when the caller reads it. */
export async function search(ctx: Context, { textOf, ...request }: SearchRequest): Promise<Hit[]> {
  if (request.scopes.length === 0) return [];
  const candidates = await findOffThread(ctx, { ...request, limit: Math.max(request.limit, textOf ? REREAD : 1) });
  const { hits } = candidates;
  if (textOf && hits.length > 1) {
    let left = REREAD_LENGTH;
    let turnStart = performance.now();
    for (const hit of hits.slice(0, REREAD)) {
      const text = (await textOf(hit.key)) ?? "";
      hit.score += textBonus(text, request.query, candidates);
      left -= text.length;
      if (left < 0) break;
      if (performance.now() - turnStart < TURN_MILLISECONDS) continue;
      await new Promise(setImmediate);
      turnStart = performance.now();
    }
  }
  return hits.sort(byScore).slice(0, request.limit);
}

/** What only the text can tell: whether the terms stand together, how often they come, and how they are spelt. */
function textBonus(text: string, query: string, { terms, weights }: Candidates): number {
  const found = likelyOccurrences(text, terms);
  const passages = PASSAGE_LENGTHS.reduce((sum, length) => sum + densest(found, weights, length).score, 0);
  let repeats = 0;
  for (const [term, { length }] of Map.groupBy(found, ({ term }) => term)) {
    repeats += ((weights[term] ?? 0) * (length - 1)) / (length + 1);
  }
  const spelling = (piece: string) => piece.normalize("NFKC").toLowerCase();
  const typed = spelling(query.slice(0, MAX_QUERY_LENGTH).trim());
  const isSpeltSo = found
    .slice(0, 50)
    .some(
      ({ start, quality }) => quality === 1 && spelling(text.slice(start, start + 2 * typed.length)).startsWith(typed),
    );
  return BONUS.passage * passages + BONUS.repeats * repeats + (isSpeltSo ? BONUS.spelling : 0);
}
