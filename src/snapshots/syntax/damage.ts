import type { SgNode } from "@ast-grep/napi";
import { kindOf } from "./spell.ts";

export interface Damage {
  line: number;
  /** The parser found its way again at once, so the rest of the tree can be trusted. */
  isConfined: boolean;
}

/** Where a file first fails to parse. */
export function findDamage(root: SgNode): Damage | undefined {
  const errors = root.findAll({ rule: { kind: "ERROR" } });
  const isUnclosed = endsInMissingToken(root);
  const first = errors[0]?.range().start ?? (isUnclosed ? root.range().end : undefined);
  return first && { line: first.line + 1, isConfined: !isUnclosed && errors.every(isSlight) };
}

/** A bracket or quote among the skipped text may have turned the inside of a body or a string into statements. */
function isSlight(error: SgNode): boolean {
  const text = error.text();
  const count = (characters: RegExp) => text.match(characters)?.length ?? 0;
  const isBalanced = count(/[([{]/g) === count(/[)\]}]/g) && count(/["`]/g) % 2 === 0;
  return isBalanced && count(/\n/g) < 3;
}

/** The parser closes what was left open by making up an empty token. */
function endsInMissingToken(root: SgNode): boolean {
  let last = root.children().findLast((child) => !kindOf(child).endsWith("comment"));
  while (last && !last.isLeaf()) last = last.children().at(-1);
  return last?.text() === "" && /^[)\]}]$/.test(kindOf(last));
}
