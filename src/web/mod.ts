import type { Context } from "../core/context.ts";
import type { Feature } from "../core/feature.ts";
import type { Format } from "../live/mod.ts";

export function web(_ctx: Context): Feature {
  return {};
}

export function pageFormats(_ctx: Context): Format[] {
  return [];
}
