import type { Context } from "../core/context.ts";
import type { Feature } from "../core/feature.ts";
import type { Migration } from "../core/migrations.ts";

export const notebookMigrations: Migration[] = [];

export function notebook(_ctx: Context): Feature {
  return {};
}
