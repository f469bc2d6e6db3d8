import { type Actor, requireScope } from "../core/actor.ts";
import type { Reader } from "../core/sql.ts";
import { type Entry, findEntry, loadEntry, noSuchEntry } from "./entries.ts";
import { viewOf } from "./shelves.ts";

/** An entry that the actor may read, uncut and with its turns, which no result for a model has room for. */
export function wholeEntry(db: Reader, actor: Actor, id: string): Entry {
  requireScope(actor, "notebook:read");
  const found = findEntry(db, viewOf(db, actor.userId), id);
  const entry = found && loadEntry(db, found.key, true);
  if (!entry) throw noSuchEntry(id);
  return entry;
}
