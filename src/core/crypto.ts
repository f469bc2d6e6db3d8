import { randomBytes, timingSafeEqual } from "node:crypto";

/** An id such as `msg_0193…`. Ids from one process sort in the order they were made. */
export function newId(prefix: string): string {
  return `${prefix}_${Bun.randomUUIDv7().replaceAll("-", "")}`;
}

export function randomSecret(): string {
  return randomBytes(32).toString("base64url");
}

/** The only form in which tokens, codes and links are stored. */
export function sha256(text: string): string {
  return Bun.CryptoHasher.hash("sha256", text, "hex");
}

/** Compares in constant time, whatever the lengths. */
export function sameSecret(a: string, b: string): boolean {
  return timingSafeEqual(Bun.CryptoHasher.hash("sha256", a), Bun.CryptoHasher.hash("sha256", b));
}

/** Appends a signature. `purpose` keeps a value signed for one use from passing for another. */
export function sign(key: string, purpose: string, value: string): string {
  return `${value}.${new Bun.CryptoHasher("sha256", key).update(`${purpose}:${value}`).digest("base64url")}`;
}

export function unsign(key: string, purpose: string, signed: string): string | undefined {
  const value = signed.slice(0, Math.max(0, signed.lastIndexOf(".")));
  return sameSecret(sign(key, purpose, value), signed) ? value : undefined;
}
