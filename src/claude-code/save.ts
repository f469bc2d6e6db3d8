import { existsSync } from "node:fs";
import { withClient } from "../client/mod.ts";
import { within } from "../core/deadline.ts";
import { messageOf, RelayError } from "../core/errors.ts";
import { SECOND } from "../core/time.ts";
import type { Environment } from "../core/variables.ts";
import { loadTransfer } from "../imports/mod.ts";
import { readHookInput } from "./input.ts";
import { keep, outboxOf, sendWaiting, waitingIn } from "./outbox.ts";

const PATIENCE = 8 * SECOND;

/** The turns go to disk first, so nothing is lost if the server is away or Claude Code ends the hook. */
export async function saveSession(env: Environment, warn: (text: string) => void): Promise<void> {
  const outbox = outboxOf(env);
  try {
    const { transcriptPath: path } = await readHookInput(env);
    if (!path) throw new RelayError("INVALID_INPUT", "The hook's input has no transcript_path.");
    if (!existsSync(path)) throw new RelayError("NOT_FOUND", `There is no transcript at ${path}.`);
    const { readTranscript } = await loadTransfer();
    for await (const records of readTranscript(path, Date.now())) {
      // With no room on disk, the server may still be there.
      const sendNow = () => withClient(env, (client) => client.call("POST /import/records", { records }));
      await keep(outbox, records).catch(() => within(PATIENCE, sendNow()));
    }
  } catch (error) {
    warn(`This session was not saved. ${messageOf(error)}`);
  }

  if ((await waitingIn(outbox)).length === 0) return;
  const sending = withClient(env, (client) => sendWaiting(outbox, client, warn));
  await within(PATIENCE, sending).catch((error) =>
    warn(`The turns are kept in ${outbox}, and will be sent next time: ${messageOf(error)}`),
  );
}
