import { open, readdir } from "node:fs/promises";
import { join } from "node:path";

declare const self: Worker;

const PAUSE = 5;

async function flush(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    await using file = await open(join(folder, name));
    await file.datasync();
  }
}

self.addEventListener("message", async ({ data: folder }: MessageEvent<string>) => {
  self.postMessage("ready");
  for (;;) {
    // Files come and go. Whoever writes one syncs it at the end, and hears of a failure then.
    await flush(folder).catch(() => {});
    await Bun.sleep(PAUSE);
  }
});
