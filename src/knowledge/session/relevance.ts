import { matchRanges } from "../../search/mod.ts";
import type { SectionOverview } from "../store/overview.ts";
import type { Found } from "../store/search.ts";

/** A passage that scores less than this share of the best is noise. */
const RELEVANT = 0.3;

/**
 * Sections that the topic names come first, then those with the best passages, then an overview, then the latest
 * written. `leading` holds those on the topic, or all if none is.
 */
export function rankSections(sections: SectionOverview[], topic: string, found: Found[]) {
  const best = found[0]?.score ?? 1;
  const passages = found.filter(({ score }) => score >= best * RELEVANT);
  const bySection = Map.groupBy(passages, ({ section }) => section);
  const scored = sections.map((section) => {
    const { name } = section.row;
    const scores = (bySection.get(name) ?? []).slice(0, 4).map(({ score }, rank) => score / best / 4 ** rank);
    const named = topic ? matchRanges(name, topic).reduce((sum, { start, end }) => sum + end - start, 0) : 0;
    return { section, score: scores.reduce((sum, score) => sum + score, (2 * named) / name.length) };
  });
  const isOverview = ({ section }: SectionOverview) => Number(/^(overview|architecture|readme)$/i.test(section));
  scored.sort(
    (a, b) =>
      b.score - a.score ||
      isOverview(b.section) - isOverview(a.section) ||
      (b.section.row.writtenAt ?? 0) - (a.section.row.writtenAt ?? 0),
  );
  const ranked = scored.map(({ section }) => section);
  const hasMatch = scored.some(({ score }) => score > 0);
  const leading = new Set(scored.flatMap(({ section, score }) => (score > 0 || !hasMatch ? section.row : [])));
  return { ranked, leading, passages, hasMatch };
}
