import { z } from "zod";

const MAX_LENGTH = 48;

export const slugField = z
  .string()
  .trim()
  .toLowerCase()
  .min(1)
  .max(MAX_LENGTH)
  .regex(/^[a-z\d]([a-z\d-]*[a-z\d])?$/, "must be ASCII letters and digits, with - between them");

/** A slug made from a name and numbered until it is free. `fallback` serves for names with no Latin letters. */
export function freeSlug(name: string, fallback: string, isTaken: (slug: string) => boolean): string {
  const words = name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .match(/[a-z\d]+/g) ?? [fallback];
  const base = words
    .join("-")
    .slice(0, MAX_LENGTH - 6)
    .replace(/-$/, "");
  let slug = base;
  for (let number = 2; isTaken(slug); number++) slug = `${base}-${number}`;
  return slug;
}
