import { openingContext, saveSession } from "../claude-code/mod.ts";
import { messageOf } from "../core/errors.ts";
import type { Command } from "./command.ts";
import { tell } from "./output.ts";

const warn = (text: string) => tell(`relay: ${text}`);

export const commands: Command[] = [
  {
    name: "hook start",
    summary: "Claude Code's SessionStart hook: print the project's index and the latest topics",
    run: ({ env }) =>
      neverBlocking(async () => {
        const context = await openingContext(env, warn);
        if (context) await Bun.write(Bun.stdout, `${context}\n`);
      }),
  },
  {
    name: "hook save",
    summary: "Claude Code's SessionEnd and PreCompact hook: save the turns that are not yet saved",
    run: ({ env }) => neverBlocking(() => saveSession(env, warn)),
  },
];

/** Exits with 0 whatever happens, and without waiting for a request that was given up. */
async function neverBlocking(hook: () => Promise<void>): Promise<never> {
  await hook().catch((error) => warn(messageOf(error)));
  process.exit(0);
}
