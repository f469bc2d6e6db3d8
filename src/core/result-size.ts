/** Claude Code refuses tool results over 25,000 tokens. */
export const MAX_RESULT_BYTES = 60_000;

/** What an operation may fill, as `resultSize` counts. The rest is for the JSON-RPC envelope. */
export const RESULT_BUDGET = MAX_RESULT_BYTES - 1_000;

/** Bytes that a value takes in an MCP reply, where its JSON is itself a JSON string. */
export function resultSize(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(JSON.stringify(value)));
}

/** The longest run of `text` from `offset` that adds at most `budget` bytes to a result. It splits no character. */
export function sliceToFit(text: string, offset: number, budget: number): string {
  let end = offset;
  for (let left = budget; end < text.length; ) {
    const point = text.codePointAt(end) ?? 0;
    left -= escapedBytes(point);
    if (left < 0) break;
    end += point > 0xffff ? 2 : 1;
  }
  return text.slice(offset, end);
}

function escapedBytes(point: number): number {
  if (point === 0x22 || point === 0x5c) return 4;
  if (point < 0x20) return "\b\t\n\f\r".includes(String.fromCharCode(point)) ? 3 : 7;
  if (point >= 0xd800 && point <= 0xdfff) return 7;
  return point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
}
