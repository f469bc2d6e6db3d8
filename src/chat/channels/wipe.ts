import type { Db } from "../../core/db.ts";
import type { Tx } from "../../core/sql.ts";
import { eraseSome } from "../messages/erase.ts";

/** From here on nobody can see its messages, which `wipeDeletedChannels` then erases. */
export function deleteChannel(tx: Tx, id: string): void {
  tx.run("DELETE FROM channels WHERE id = $id", { id });
  tx.run("DELETE FROM read_markers WHERE timeline = $id", { id });
  tx.run("INSERT INTO deleted_channels VALUES ($id)", { id });
}

/** In short writes, so that a long history holds up nobody else. What a kill interrupts, the next call ends. */
export async function wipeDeletedChannels(db: Db): Promise<void> {
  for (const { id } of db.all<{ id: string }>("SELECT id FROM deleted_channels")) {
    while (await db.write((tx) => eraseSome(tx, id)));
    await db.write((tx) => tx.run("DELETE FROM deleted_channels WHERE id = $id", { id }));
  }
}
