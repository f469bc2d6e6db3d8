import type { Tx } from "../core/sql.ts";
import type { Analysis } from "../search/mod.ts";

/** An entry that was not in the notebook when it was planned. Another import may add it first, so `write` looks again. */
export interface Addition {
  title: string;
  content: string;
  write(tx: Tx, analysis: Analysis | undefined): void;
}
