import type { Context } from "../core/context.ts";
import { tryLock } from "../core/file-lock.ts";
import type { Tx } from "../core/sql.ts";
import { type Analysis, analyseAhead } from "../search/mod.ts";
import { runTask } from "../search/off-thread.ts";

/** An entry that was not in the notebook when it was planned. Another import may add it first, so `write` looks again. */
export interface Addition {
  title: string;
  content: string;
  write(tx: Tx, analysis: Analysis | undefined): void;
}

/** `undefined` stands for something that was looked up and found to be there already. */
export type Plan = Iterable<Addition | undefined>;

// Work is weighed in characters to index.
const ENTRY_WEIGHT = 1000;
const LOOK_UP_WEIGHT = 100;
/** Less is not worth starting a thread for. */
const HEAVY = 16_000;
/** The new words of a longer text are written before it, a few at a time. */
const LONGEST_AT_ONCE = 40_000;

/** A transaction takes so little that chat is not kept waiting, and in the `rest` (ms) others get the write lock. */
const BESIDE_A_SERVER = { weight: 32_000, rest: 2 };
const ALONE = { weight: 200_000, rest: 0 };

/** Writes a plan in order, a little in each transaction. A worker analyses the next one's text meanwhile. */
export async function writeInTransactions(ctx: Context, plan: Plan): Promise<void> {
  const { weight, rest } = isServed(ctx) ? BESIDE_A_SERVER : ALONE;
  const groups = groupsOf(plan, weight);
  let analysed = await analyse(ctx, groups.next().value);
  while (analysed) {
    const additions = analysed;
    const commit = async () => {
      if (additions.length > 0) {
        await ctx.db.write((tx) => {
          for (const { write, analysis } of additions) write(tx, analysis);
        });
      }
      await Bun.sleep(rest);
    };
    [analysed] = await Promise.all([analyse(ctx, groups.next().value), commit()]);
  }
}

/** Of the servers on a database, one always holds this lock. */
function isServed({ settings }: Context): boolean {
  using lock = tryLock(settings.dbPath, "jobs");
  return lock === undefined;
}

function* groupsOf(plan: Plan, limit: number): Generator<Addition[], undefined> {
  let group: Addition[] = [];
  let weight = 0;
  for (const addition of plan) {
    const more = addition ? ENTRY_WEIGHT + addition.content.length : LOOK_UP_WEIGHT;
    if (weight > 0 && weight + more > limit) {
      yield group;
      [group, weight] = [[], 0];
    }
    weight += more;
    if (addition) group.push(addition);
  }
  if (weight > 0) yield group;
}

async function analyse(ctx: Context, group: Addition[] | undefined) {
  if (!group) return;
  const heavy = group.reduce((sum, { content }) => sum + content.length, 0) > HEAVY;
  return await Promise.all(
    group.map(async ({ title, content, write }) => ({
      write,
      analysis: await (content.length > LONGEST_AT_ONCE
        ? analyseAhead(ctx, title, content)
        : runTask(ctx, { heavy }, "analyse", title, content)),
    })),
  );
}
