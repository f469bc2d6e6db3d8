import { deflateSync } from "node:zlib";

function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), data]);
  const framed = Buffer.alloc(body.length + 8);
  framed.writeUInt32BE(data.length);
  body.copy(framed, 4);
  framed.writeUInt32BE(Bun.hash.crc32(body), body.length + 4);
  return framed;
}

/** A greyscale PNG. With no `shade(x, y)` it only claims its size, and holds no pixels. */
export function png(width, height, shade) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 0, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const rows = Buffer.alloc(shade ? (width + 1) * height : 0);
  for (let y = 0; shade && y < height; y++) for (let x = 0; x < width; x++) rows[y * (width + 1) + x + 1] = shade(x, y);
  const signature = Buffer.from("89504e470d0a1a0a", "hex");
  return Buffer.concat([
    signature,
    chunk("IHDR", header),
    chunk("IDAT", deflateSync(rows, { level: 1 })),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

/**
 * A grainy 12-megapixel JPEG as a phone held upright saves it: on its side, with an EXIF note to turn it clockwise.
 * Upright, its top half is dark. The EXIF block also holds the words `Camera serial`.
 */
export async function rotatedPhoto() {
  const grain = (x, y) => (Math.imul((x >> 3) * 7919 + (y >> 3) * 104_729, 2_654_435_761) >>> 26) + ((x * y) % 13);
  const jpeg = await new Bun.Image(png(4000, 3000, (x, y) => (x < 2000 ? 0 : 170) + grain(x, y)))
    .jpeg({ quality: 85 })
    .bytes();
  const orientation = "4d4d002a00000008" + "0001" + "011200030000000100060000" + "00000000";
  const exif = Buffer.concat([
    Buffer.from("Exif\0\0"),
    Buffer.from(orientation, "hex"),
    Buffer.from("Camera serial 1"),
  ]);
  return Buffer.concat([jpeg.subarray(0, 2), Buffer.from([0xff, 0xe1, 0, exif.length + 2]), exif, jpeg.subarray(2)]);
}
