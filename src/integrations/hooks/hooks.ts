import { z } from "zod";
import type { Actor } from "../../core/actor.ts";
import { sha256 } from "../../core/crypto.ts";
import { notVisible } from "../../core/errors.ts";
import type { Reader, Tx } from "../../core/sql.ts";
import { toIso } from "../../core/time.ts";
import { enterAsOwner } from "../../rooms/mod.ts";

export const HOOK_KINDS = ["slack", "github", "pagerduty"] as const;
export const MANAGE_HOOKS = "manage its incoming hooks";

export interface HookRow {
  id: string;
  roomId: string;
  channelId: string | null;
  kind: (typeof HOOK_KINDS)[number];
  name: string | null;
  secret: string | null;
  apiToken: string | null;
  fromEmail: string | null;
  createdAt: number;
  lastUsedAt: number | null;
}

const SELECT_HOOKS = `
  SELECT id, room_id AS roomId, channel_id AS channelId, kind, name, secret, api_token AS apiToken,
         from_email AS fromEmail, created_at AS createdAt, last_used_at AS lastUsedAt
  FROM hooks`;

export function findHook(db: Reader, id: string): HookRow | undefined {
  return db.get(`${SELECT_HOOKS} WHERE id = $id`, { id });
}

export function findHookByToken(db: Reader, token: string): HookRow | undefined {
  return db.get(`${SELECT_HOOKS} WHERE token_hash = $hash`, { hash: sha256(token) });
}

export function hooksOf(db: Reader, roomId: string): HookRow[] {
  return db.all(`${SELECT_HOOKS} WHERE room_id = $roomId ORDER BY id`, { roomId });
}

export function getOwnHook(db: Reader, actor: Actor, room: string, id: string): HookRow {
  const roomId = enterAsOwner(db, actor, room, MANAGE_HOOKS).id;
  const hook = findHook(db, id);
  if (hook?.roomId !== roomId) throw notVisible("hook", id);
  return hook;
}

export function insertHook(tx: Tx, hook: HookRow, token: string): void {
  tx.run(
    `INSERT INTO hooks (id, room_id, channel_id, kind, name, token_hash, secret, api_token, from_email, created_at)
     VALUES ($id, $roomId, $channelId, $kind, $name, $hash, $secret, $apiToken, $fromEmail, $createdAt)`,
    { ...hook, hash: sha256(token) },
  );
}

export function saveHook(tx: Tx, hook: HookRow): void {
  tx.run(
    `UPDATE hooks
     SET name = $name, secret = $secret, api_token = $apiToken, from_email = $fromEmail, last_used_at = $lastUsedAt
     WHERE id = $id`,
    { ...hook },
  );
}

export const hookSchema = z.object({
  id: z.string(),
  roomId: z.string(),
  channelId: z.string().nullable(),
  kind: z.enum(HOOK_KINDS),
  name: z.string().nullable(),
  hasSecret: z.boolean(),
  hasApiToken: z.boolean(),
  fromEmail: z.string().nullable(),
  createdAt: z.iso.datetime(),
  lastUsedAt: z.iso.datetime().nullable().describe("When it last posted"),
});
export type Hook = z.infer<typeof hookSchema>;

export function presentHook({ secret, apiToken, createdAt, lastUsedAt, ...hook }: HookRow): Hook {
  const times = { createdAt: toIso(createdAt), lastUsedAt: toIso(lastUsedAt) };
  return { ...hook, hasSecret: secret !== null, hasApiToken: apiToken !== null, ...times };
}
