import { z } from "zod";

/** An id that a caller hands back. */
export const idField = z.string().min(1).max(200);

/** A name on one line, as for a person, a token or a room. */
export function nameField(maxLength: number) {
  return z
    .string()
    .trim()
    .min(1)
    .max(maxLength)
    .refine((name) => !/\p{Cc}/u.test(name), "must be one line, with no control characters");
}

export const okResult = z.object({ ok: z.literal(true) });
export const OK = { ok: true } as const;

/** A record after a PATCH: an absent field keeps its value, and `null` is a value. */
export function withChanges<Fields extends object>(current: Fields, changes: Partial<NoInfer<Fields>>): Fields {
  return { ...current, ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)) };
}
