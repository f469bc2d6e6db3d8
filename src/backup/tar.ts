const BLOCK = 512;
const NAME_BYTES = 100;
const MAX_LONG_NAME = 4096;
const FILE = "0";
/** GNU's type for an entry whose body is the next entry's name. */
const LONG_NAME = "L";

export const END_OF_TAR = new Uint8Array(2 * BLOCK);

interface TarEntry {
  name: string;
  /** Must be read to its end before the next entry is asked for. */
  body: AsyncIterable<Uint8Array>;
}

export function paddingAfter(size: number): Uint8Array {
  return new Uint8Array(-size & (BLOCK - 1));
}

/** What stands before a file's bytes. */
export function tarHeader(name: string, size: number, modifiedAt: number): Uint8Array {
  const header = headerBlock(name, size, modifiedAt, FILE);
  const long = Buffer.from(`${name}\0`);
  if (long.length <= NAME_BYTES) return header;
  return Buffer.concat([
    headerBlock("././@LongLink", long.length, 0, LONG_NAME),
    long,
    paddingAfter(long.length),
    header,
  ]);
}

function headerBlock(name: string, size: number, modifiedAt: number, type: string): Buffer {
  const block = Buffer.alloc(BLOCK);
  const octal = (value: number, at: number, digits: number) => block.write(value.toString(8).padStart(digits, "0"), at);
  block.write(name, 0, NAME_BYTES);
  octal(0o600, 100, 7);
  octal(0, 108, 7);
  octal(0, 116, 7);
  octal(size, 124, 11);
  octal(Math.floor(modifiedAt / 1000), 136, 11);
  block.write(type, 156);
  block.write("ustar  ", 257);
  block.write(`${checksumOf(block).toString(8).padStart(6, "0")}\0 `, 148);
  return block;
}

function checksumOf(block: Uint8Array): number {
  return block.reduce((sum, byte, at) => sum + (at >= 148 && at < 156 ? 32 : byte), 0);
}

/** Streams the plain files of a tar. Anything else in it, such as a link, is an error. */
export async function* readTar(source: AsyncIterable<Uint8Array>): AsyncGenerator<TarEntry> {
  const chunks = source[Symbol.asyncIterator]();
  let unread: Uint8Array = new Uint8Array();

  async function* take(size: number): AsyncGenerator<Uint8Array> {
    for (let left = size; left > 0; ) {
      if (unread.length === 0) {
        const { done, value } = await chunks.next();
        if (done) throw new Error("it ends early");
        unread = value;
      }
      const piece = unread.subarray(0, left);
      unread = unread.subarray(piece.length);
      left -= piece.length;
      yield piece;
    }
  }
  const read = async (size: number) => Buffer.concat(await Array.fromAsync(take(size)));
  const textOf = (bytes: Buffer) => bytes.toString().replace(/\0.*/s, "");

  let longName: string | undefined;
  for (let block = await read(BLOCK); block.some(Boolean); block = await read(BLOCK)) {
    const size = Number.parseInt(block.toString("latin1", 124, 136), 8);
    const type = block.toString("latin1", 156, 157);
    if (Number.parseInt(block.toString("latin1", 148, 156), 8) !== checksumOf(block) || !(size >= 0)) {
      throw new Error("a file's header is unreadable");
    }
    if (type === LONG_NAME && size <= MAX_LONG_NAME) {
      longName = textOf(await read(size));
    } else if (type === FILE) {
      yield { name: longName ?? textOf(block.subarray(0, NAME_BYTES)), body: take(size) };
      longName = undefined;
    } else {
      throw new Error("it holds something other than files");
    }
    await read(paddingAfter(size).length);
  }
  // The compression's own check comes at the very end.
  while (!(await chunks.next()).done);
}
