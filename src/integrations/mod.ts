import type { Context } from "../core/context.ts";
import type { Feature } from "../core/feature.ts";
import type { Tellers } from "../rooms/mod.ts";

export { type BotTool, botToolsOf, callBotTool } from "./bots/tools.ts";
export { integrationMigrations } from "./schema.ts";

export function integrations(_ctx: Context, _tellers: Tellers): Feature {
  return {};
}
