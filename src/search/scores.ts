/** A number for each of some documents. `rowids` ascend, so two of these merge in one pass. */
export interface Scores {
  rowids: ArrayLike<number>;
  values: ArrayLike<number>;
}

export const NO_SCORES: Scores = { rowids: [], values: [] };

export function uniform(rowids: ArrayLike<number>, value: number): Scores {
  return { rowids, values: new Float64Array(rowids.length).fill(value) };
}

export function scaled({ rowids, values }: Scores, factor: number): Scores {
  return { rowids, values: new Float64Array(values).map((value) => value * factor) };
}

/** The documents of both, with the `sum` or the `best` of their values. `boost` is a sum for those of `a` only. */
export function merge(how: "sum" | "best" | "boost", a: Scores, b: Scores): Scores {
  if (b.rowids.length === 0) return a;
  if (a.rowids.length === 0) return how === "boost" ? a : b;
  const rowids = new Float64Array(a.rowids.length + b.rowids.length);
  const values = new Float64Array(rowids.length);
  let length = 0;
  for (let i = 0, j = 0; i < a.rowids.length || j < b.rowids.length; ) {
    const left = i < a.rowids.length ? (a.rowids[i] ?? 0) : Number.POSITIVE_INFINITY;
    const right = j < b.rowids.length ? (b.rowids[j] ?? 0) : Number.POSITIVE_INFINITY;
    const x = left <= right ? (a.values[i++] ?? 0) : 0;
    const y = right <= left ? (b.values[j++] ?? 0) : 0;
    if (how === "boost" && right < left) continue;
    rowids[length] = Math.min(left, right);
    values[length++] = how === "best" ? Math.max(x, y) : x + y;
  }
  return { rowids: rowids.subarray(0, length), values: values.subarray(0, length) };
}
