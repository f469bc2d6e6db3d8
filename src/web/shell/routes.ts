import { signedInRoute } from "../../accounts/mod.ts";
import type { Context } from "../../core/context.ts";
import { json, type Route } from "../../core/http.ts";
import { manifestRoute } from "./install.ts";
import { unreadOf } from "./unread.ts";

export function shellRoutes(ctx: Context): Route[] {
  return [manifestRoute, signedInRoute(ctx, "GET", "/relay/unread", (_call, actor) => json(unreadOf(ctx.db, actor)))];
}
