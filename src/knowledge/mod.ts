import type { Context } from "../core/context.ts";
import type { Feature } from "../core/feature.ts";
import type { Migration } from "../core/migrations.ts";

export const knowledgeMigrations: Migration[] = [];

export function knowledge(_ctx: Context): Feature {
  return {};
}
