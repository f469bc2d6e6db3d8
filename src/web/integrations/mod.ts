import type { Context } from "../../core/context.ts";
import type { Route } from "../../core/http.ts";

export function integrationPages(_ctx: Context): Route[] {
  return [];
}
