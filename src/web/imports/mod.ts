import type { Context } from "../../core/context.ts";
import type { Route } from "../../core/http.ts";

export function importPages(_ctx: Context): Route[] {
  return [];
}
