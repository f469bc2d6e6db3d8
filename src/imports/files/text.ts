import { isUtf8 } from "node:buffer";
import { KILOBYTE } from "../../core/body.ts";
import { decodeNotUtf8, decodeText } from "../../core/encoding.ts";

const HEAD_BYTES = 64 * KILOBYTE;
const UTF8_MARK = Buffer.from("\ufeff");

/** A stream whose first bytes can be looked at. `chunks` gives them again. */
export interface Peeked {
  head: Buffer;
  chunks: AsyncIterable<Buffer>;
}

export async function peek(stream: AsyncIterator<Buffer>): Promise<Peeked> {
  let head = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const { done, value } = await stream.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* chunks() {
    yield head;
    yield* { [Symbol.asyncIterator]: () => stream };
  }
  return { head: head.subarray(0, HEAD_BYTES), chunks: chunks() };
}

/** The same text with no byte-order mark and never in UTF-16, so that it can be cut at ASCII bytes. */
export async function* narrowed({ head, chunks }: Peeked): AsyncGenerator<Buffer> {
  const { encoding } = decodeText(head.subarray(0, head.length - (head.length % 2)));
  const decoder = encoding.startsWith("utf-16") ? new TextDecoder(encoding as Bun.Encoding) : undefined;
  let markLength = head.subarray(0, 3).equals(UTF8_MARK) ? 3 : 0;
  for await (const chunk of chunks) {
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk.subarray(markLength);
    markLength = 0;
  }
}

export function toText(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString() : decodeNotUtf8(bytes);
}

export function looksBinary(text: string): boolean {
  const odd = Bun.stripANSI(text).match(/[^\P{Cc}\s]|\ufffd/gu)?.length ?? 0;
  return odd > 4 && odd > text.length / 20;
}
