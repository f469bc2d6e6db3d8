/** Lines `start` to `end` (excluded) of the older text became `lines`. */
export interface Hunk {
  start: number;
  end: number;
  lines: string[];
}

type Change = { value: string[]; added: boolean; removed: boolean };

export function hunksBetween(before: string[], after: string[]): Hunk[] {
  // Bun's type declarations do not have `diff` yet.
  const { diff } = Bun as unknown as { diff: { arrays(before: string[], after: string[]): Change[] } };
  const hunks: Hunk[] = [];
  let at = 0;
  for (const { value, added, removed } of diff.arrays(before, after)) {
    const end = added ? at : at + value.length;
    if (added || removed) {
      const open = hunks.at(-1)?.end === at ? hunks.pop() : undefined;
      hunks.push({ start: open?.start ?? at, end, lines: (open?.lines ?? []).concat(added ? value : []) });
    }
    at = end;
  }
  return hunks;
}
