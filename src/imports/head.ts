import type { Reader } from "../core/sql.ts";
import { type StoredText, unpack } from "../notebook/stored-text.ts";

export function headOf(db: Reader, id: string): { userId: string; title: string } | undefined {
  const row = db.get<{ userId: string; title: StoredText }>(
    "SELECT s.user_id AS userId, e.title FROM notebook_entries e JOIN notebook_shelves s ON s.key = e.shelf WHERE e.id = $id",
    { id },
  );
  return row && { userId: row.userId, title: unpack(row.title) };
}
