import type { Context } from "../core/context.ts";
import type { Feature } from "../core/feature.ts";

export function agents(_ctx: Context): Feature {
  return {};
}
