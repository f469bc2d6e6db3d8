import type { Context } from "../core/context.ts";
import type { Feature, SearchSource } from "../core/feature.ts";
import type { Migration } from "../core/migrations.ts";

export const searchMigrations: Migration[] = [];

export function searchAll(_ctx: Context, _sources: readonly SearchSource[]): Feature {
  return {};
}
