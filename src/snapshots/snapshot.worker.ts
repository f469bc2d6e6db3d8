import { messageOf } from "../core/errors.ts";
import type { SnapshotRequest } from "./request.ts";
import { createSectionReader } from "./section.ts";
import type { WorkerReply } from "./snapshotter.ts";

declare const self: Worker;

const takeSnapshot = createSectionReader();
let turn = Promise.resolve();

self.onmessage = ({ data }) => {
  turn = turn.then(async () => self.postMessage(await answer(data)));
};

async function answer(request: SnapshotRequest): Promise<WorkerReply> {
  try {
    return { snapshot: await takeSnapshot(request) };
  } catch (error) {
    return { failure: messageOf(error) };
  }
}
