import type { Context } from "../core/context.ts";
import type { Feature } from "../core/feature.ts";
import type { Format } from "../live/mod.ts";
import { otherPages } from "./other-pages.ts";
import { shellRoutes } from "./shell/routes.ts";

export function web(ctx: Context): Feature {
  return { routes: [...shellRoutes(ctx), ...otherPages(ctx)] };
}

export function pageFormats(_ctx: Context): Format[] {
  return [{ name: "page", encode: (frame) => JSON.stringify(frame) }];
}
