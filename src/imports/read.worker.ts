import { messageOf, RelayError, systemCode } from "../core/errors.ts";
import type { FromWorker } from "./off-thread.ts";
import type { Tally } from "./records.ts";
import { type Job, runImport } from "./run.ts";

declare const self: Worker;

const tell = (message: FromWorker) => self.postMessage(message);
const nextMessage = <Data>() =>
  new Promise<Data>((resolve) => self.addEventListener("message", ({ data }) => resolve(data), { once: true }));

try {
  const report = await runImport(await nextMessage<Job>(), {
    progress: (progress) => tell({ progress }),
    store(records) {
      tell({ records });
      return nextMessage<Tally>();
    },
  });
  tell({ report });
} catch (error) {
  if (error instanceof RelayError) tell({ refusal: error.toJSON() });
  else tell({ surprise: { message: messageOf(error), code: systemCode(error) } });
}
