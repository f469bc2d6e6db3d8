import type { Context } from "../core/context.ts";
import type { Route } from "../core/http.ts";

export function otherPages(_ctx: Context): Route[] {
  return [];
}
