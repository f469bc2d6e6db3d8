import { z } from "zod";
import { resultSize } from "../../core/result-size.ts";
import { toIso } from "../../core/time.ts";
import type { Found } from "../store/search.ts";
import type { Section } from "../store/sections.ts";
import { latestDecisions } from "../text/decisions.ts";
import { type Budget, excerptOf, MIN_PART, openingOf } from "./budget.ts";

const RECENT_DECISIONS = 5;
/** How much of what is left a narrative may take while others wait. */
const LEADERS_SHARE = 0.7;
const GAP = "\n\n[…]\n\n";

export const narrativeSchema = z.object({
  section: z.string(),
  last_read_at: z.iso.datetime(),
  content: z.string(),
  truncated: z.literal(true).optional(),
});

type Shown = z.infer<typeof narrativeSchema>;

export interface Narrative {
  row: Section;
  body(): string;
  /** Its passages on the topic, best first. */
  found: Found[];
}

export function fitNarratives(budget: Budget, narratives: Narrative[], topic: string): Shown[] {
  return narratives.flatMap((narrative, at) => {
    if (budget.left() < MIN_PART / 2) return [];
    const named = { section: narrative.row.name, last_read_at: toIso(narrative.row.changedAt) };
    const body = narrative.body();
    if (body.length < budget.left() && budget.take({ ...named, content: body })) return { ...named, content: body };
    const room = budget.left() * (at + 1 < narratives.length ? LEADERS_SHARE : 1) - resultSize(named) - 60;
    const part = { ...named, content: abridge(body, narrative.found, topic, room), truncated: true as const };
    return part.content && budget.take(part) ? part : [];
  });
}

/** The passages on the topic, after as much of the opening as they leave room for. */
function abridge(body: string, found: Found[], topic: string, bytes: number): string {
  const pieces: { text: string; at: number }[] = [];
  let room = bytes;
  for (const passage of found) {
    if (room < MIN_PART) break;
    const text = excerptOf(passage.text, topic, room - resultSize(GAP));
    pieces.push({ text, at: body.indexOf(text.slice(0, MIN_PART)) });
    room -= resultSize(text + GAP);
  }
  const inOrder = pieces.sort((a, b) => a.at - b.at);
  const before = body.slice(0, inOrder.find(({ at }) => at >= 0)?.at);
  const opening = room < MIN_PART ? "" : openingOf(before, room).trim();
  return [opening, ...inOrder.map(({ text }) => text)].filter(Boolean).join(GAP);
}

/** Records on the topic, then the latest. */
export function fitDecisions(budget: Budget, log: Narrative | undefined): { shown: string[]; leftOut: number } {
  const records = latestDecisions(log?.body() ?? "");
  const onTopic = log?.found.slice(0, 2).flatMap(({ text }) => records.find((record) => record.includes(text)) ?? []);
  const longest = Math.max(MIN_PART, budget.left() / 2);
  const shown = [...new Set([...(onTopic ?? []), ...records.slice(0, RECENT_DECISIONS)])]
    .map((record) => (resultSize(record) > longest ? `${openingOf(record, longest - 20)}…` : record))
    .filter(budget.take);
  return { shown, leftOut: records.length - shown.length };
}
