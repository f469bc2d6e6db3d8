import type { Context } from "../core/context.ts";
import type { Feature, SearchSource } from "../core/feature.ts";
import type { Format } from "../live/mod.ts";
import { accessRoutes } from "./access/mod.ts";
import { chatRoutes, pageFormat } from "./chat/mod.ts";
import { otherPages } from "./other-pages.ts";
import { searchRoute } from "./search/mod.ts";
import { shellRoutes } from "./shell/routes.ts";

export function web(ctx: Context, searchSources: readonly SearchSource[]): Feature {
  return {
    routes: [
      ...shellRoutes(ctx),
      ...chatRoutes(ctx),
      ...accessRoutes(ctx),
      searchRoute(ctx, searchSources),
      ...otherPages(ctx),
    ],
  };
}

export function pageFormats(ctx: Context): Format[] {
  return [pageFormat(ctx)];
}
