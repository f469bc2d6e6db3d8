import { count } from "../core/words.ts";
import type { Tally } from "./records.ts";

const MAX_EXAMPLES = 5;
const MAX_REASONS = 50;

export interface Skipped {
  why: string;
  count: number;
  /** The first few: a file, or a line or record in one. */
  where: string[];
}

export interface Report extends Tally {
  skipped: Skipped[];
  /** Each file that could not be read to its end, with the place and the cause. */
  damage: string[];
}

export interface Progress {
  percent: number;
  entries: number;
}

/** Takes what a reader leaves out. A reason names no place, so that like cases are counted together. */
export interface Remarks {
  skip(where: string, why: string): void;
  damage(where: string, what: string): void;
}

export function collectRemarks(): Remarks & { found: Pick<Report, "skipped" | "damage"> } {
  const found = { skipped: [] as Skipped[], damage: [] as string[] };
  return {
    found,
    skip(where, given) {
      const isListed = found.skipped.length < MAX_REASONS || found.skipped.some(({ why }) => why === given);
      const why = isListed ? given : "for other reasons";
      const group = found.skipped.find((skipped) => skipped.why === why) ?? { why, count: 0, where: [] };
      if (group.count++ === 0) found.skipped.push(group);
      if (group.where.length < MAX_EXAMPLES) group.where.push(printable(where));
    },
    damage(where, what) {
      if (found.damage.length < MAX_REASONS) found.damage.push(`${printable(where)}: ${what}.`);
    },
  };
}

/** Names come from the files, and go to a terminal. */
const printable = (name: string) =>
  name
    .slice(-300)
    .replace(/\p{Cc}/gu, " ")
    .toWellFormed();

export function placesOf({ count: total, where }: Skipped): string {
  return where.join("; ") + (total > where.length ? `; and ${count(total - where.length, "other")}` : "");
}

/** The report in sentences, for the terminal and the page alike. */
export function describeReport({ entries, turns, known, purged, unshared, skipped }: Report) {
  const entriesOf = (number: number) => count(number, "entry", "entries");
  const added = `Added ${entriesOf(entries)}${turns > 0 ? ` with ${count(turns, "turn")}` : ""}.`;
  const had = known > 0 ? ` ${count(known, "item was", "items were")} already in the notebook.` : "";
  return {
    summary: (entries > 0 ? added : "Added nothing.") + had,
    details: [
      ...(purged > 0 ? [`Left out ${entriesOf(purged)} that an admin purged from this Relay.`] : []),
      ...(unshared > 0
        ? [`Made ${entriesOf(unshared)} private: only the lobby and your own rooms are shared again.`]
        : []),
      ...skipped.map((group) => `Skipped (${group.why}): ${placesOf(group)}`),
    ],
  };
}
