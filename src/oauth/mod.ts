import type { AccessTokenVerifier } from "../accounts/mod.ts";
import type { Context } from "../core/context.ts";
import type { Feature } from "../core/feature.ts";
import type { Migration } from "../core/migrations.ts";

export const oauthMigrations: Migration[] = [];

export function oauth(_ctx: Context): Feature {
  return {};
}

export function accessTokenVerifier(_ctx: Context): AccessTokenVerifier {
  return async () => undefined;
}
