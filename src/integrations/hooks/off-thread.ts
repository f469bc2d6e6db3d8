import { RelayError } from "../../core/errors.ts";
import { firstReply, startWorker } from "../../core/worker.ts";
import type { Notice } from "./format.ts";
import type { HookCall } from "./read.ts";

export type Answer = { notice: Notice | undefined } | { refusal: ReturnType<RelayError["toJSON"]> };

/** `readNotice` in a worker, for a body so large that reading it would hold up the server. */
export async function readOffThread(call: HookCall): Promise<Notice | undefined> {
  const worker = startWorker("integrations/hooks/read", { smol: true });
  const answer = await firstReply<Answer>(worker, call).finally(() => worker.terminate());
  if ("notice" in answer) return answer.notice;
  throw new RelayError(answer.refusal.error, answer.refusal.message, answer.refusal.data);
}
