import type { Context } from "../core/context.ts";
import type { Feature } from "../core/feature.ts";
import type { Migration } from "../core/migrations.ts";

export const importMigrations: Migration[] = [];

export function imports(_ctx: Context): Feature {
  return {};
}
