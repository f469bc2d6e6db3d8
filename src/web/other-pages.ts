import type { Context } from "../core/context.ts";
import type { Route } from "../core/http.ts";
import { importPages } from "./imports/mod.ts";
import { integrationPages } from "./integrations/mod.ts";

export function otherPages(ctx: Context): Route[] {
  return [...importPages(ctx), ...integrationPages(ctx)];
}
