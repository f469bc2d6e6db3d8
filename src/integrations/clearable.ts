import { z } from "zod";

/** A field of a PATCH that `null` clears, as does the empty text that a form sends. */
export function clearable<Field extends z.ZodType>(field: Field) {
  return z.preprocess((value) => (value === "" ? null : value), field.nullable()).optional();
}
