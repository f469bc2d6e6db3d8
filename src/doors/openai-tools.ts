import type { Context } from "../core/context.ts";
import type { Route } from "../core/http.ts";
import type { Operation } from "../core/operation.ts";

export function openAiToolRoutes(_ctx: Context, _operations: readonly Operation[]): Route[] {
  return [];
}
