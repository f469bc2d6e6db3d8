import { expect, test } from "bun:test";
import { firstReply, startWorker } from "../../src/core/worker.ts";

test("waiting for a worker that cannot start fails rather than hangs", async () => {
  await expect(firstReply(startWorker("core/missing"), "job")).rejects.toThrow("A worker failed");
});
