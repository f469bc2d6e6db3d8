import { z } from "zod";
import { resultSize } from "../core/result-size.ts";

/** How many results have been shown already. */
export const positionCursorField = z.int().min(0).max(10_000).optional();

export function leadingThatFit<Item>(items: Iterable<Item>, budget: number): Item[] {
  const taken: Item[] = [];
  let left = budget;
  for (const item of items) {
    left -= resultSize(item);
    if (left < 0) break;
    taken.push(item);
  }
  return taken;
}
