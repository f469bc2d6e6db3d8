import type { SgNode } from "@ast-grep/napi";
import { kindOf } from "./spell.ts";

export interface Damage {
  line: number;
  /** The parser found its way again at once, so the rest of the tree can be trusted. */
  isConfined: boolean;
}

/** The parser skips what it cannot place, and makes up an empty node for what it misses. */
const SKIPPED_OR_EMPTY = { rule: { any: [{ kind: "ERROR" }, { regex: "^$" }] } };
const NEVER_EMPTY = /^(ERROR|block|\w*identifier)$/;

/** Where a file first fails to parse. */
export function findDamage(root: SgNode): Damage | undefined {
  const faults = root.findAll(SKIPPED_OR_EMPTY).filter((node) => !node.isNamed() || NEVER_EMPTY.test(kindOf(node)));
  const [first] = faults;
  return first && { line: first.range().start.line + 1, isConfined: faults.every(isSlight) };
}

/** A lost brace, or a bracket or quote among skipped text, may have turned a body or a string into statements. */
function isSlight(fault: SgNode): boolean {
  const text = fault.text();
  const count = (characters: RegExp) => text.match(characters)?.length ?? 0;
  const isBalanced = count(/[([{]/g) === count(/[)\]}]/g) && count(/["`]/g) % 2 === 0;
  return kindOf(fault) !== "}" && isBalanced && count(/\n/g) < 3;
}
