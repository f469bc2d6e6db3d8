import type { Context } from "../core/context.ts";
import type { Feature } from "../core/feature.ts";
import type { Migration } from "../core/migrations.ts";
import type { Operation } from "../core/operation.ts";
import type { Signals } from "../live/mod.ts";

export const assistantMigrations: Migration[] = [];

export function assistant(_ctx: Context, _parts: { operations: readonly Operation[]; signals: Signals }): Feature {
  return {};
}
