import { z } from "zod";
import type { Context } from "../core/context.ts";
import { operation } from "../core/operation.ts";
import { resultSize } from "../core/result-size.ts";
import { bestPassage, leadingThatFit, positionCursorField } from "../search/mod.ts";
import { type Entry, loadEntries } from "./entries.ts";
import { limitField, sinceField, sourceField, titleField } from "./fields.ts";
import { entrySchema, ITEMS_BUDGET, type ShownEntry, showPart, withMetaWithin } from "./fitting.ts";
import { searchEntries } from "./search.ts";

/** The more results there are, the shorter their passages. */
const PASSAGE = { least: 300, most: 2000, together: 30_000 };
const META_BYTES = 1000;

function* passages(entries: Iterable<Entry>, query: string, count: number): Generator<ShownEntry> {
  const length = Math.max(PASSAGE.least, Math.min(PASSAGE.most, Math.floor(PASSAGE.together / count)));
  for (const entry of entries) {
    // Japanese takes three bytes a character, so it gets fewer characters.
    const sample = entry.content.slice(0, length);
    const fitting = entry.content.length <= length ? length : (length * sample.length) / resultSize(sample);
    const { text, offset } = bestPassage(entry.content, query, Math.max(PASSAGE.least, Math.floor(fitting)));
    const shown = withMetaWithin(showPart(entry, offset, text), META_BYTES);
    yield text.length < entry.content.length ? { ...shown, truncated: true } : shown;
  }
}

export function searchOperation(ctx: Context) {
  return operation({
    name: "search",
    title: "Search the notebook",
    description:
      'Finds saved notes and conversations, best first. Ask in plain words, in any language, or paste an identifier or error. Also takes "phrases", AND, OR, NOT, prefix* and title:word. A long entry shows its best passage: read on with read_by_id.',
    input: z.object({
      query: z.string(),
      title: titleField.optional().describe("Only this topic"),
      source: sourceField,
      since: sinceField,
      limit: limitField,
      syntax: z.enum(["auto", "fts5"]).optional(),
      cursor: positionCursorField,
    }),
    output: z.object({
      entries: z.array(entrySchema),
      truncated: z.literal(true).optional(),
      next_cursor: z.int().optional(),
    }),
    scope: "notebook:read",
    effect: "reads",
    tool: true,
    route: { method: "GET", path: "/notebook/search" },
    async run({ userId }, { cursor = 0, limit, ...asked }) {
      const hits = await searchEntries(ctx, userId, { ...asked, limit: cursor + limit + 1 });
      const keys = hits.slice(cursor, cursor + limit).map(({ key }) => key);
      const entries = leadingThatFit(passages(loadEntries(ctx.db, keys), asked.query, keys.length), ITEMS_BUDGET);
      const next = cursor + entries.length;
      return {
        entries,
        ...(entries.length < keys.length && { truncated: true as const }),
        ...(next < hits.length && { next_cursor: next }),
      };
    },
  });
}
