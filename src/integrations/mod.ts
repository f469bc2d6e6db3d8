import type { Context } from "../core/context.ts";
import type { Feature } from "../core/feature.ts";
import type { Migration } from "../core/migrations.ts";
import type { Tellers } from "../rooms/mod.ts";

export const integrationMigrations: Migration[] = [];

export function integrations(_ctx: Context, _tellers: Tellers): Feature {
  return {};
}
