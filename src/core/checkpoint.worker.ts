import { Database } from "bun:sqlite";

declare const self: Worker;

self.addEventListener("message", ({ data: path }: MessageEvent<string>) => {
  try {
    using sqlite = new Database(path, { readwrite: true });
    sqlite.run("PRAGMA synchronous = FULL; PRAGMA wal_checkpoint(PASSIVE)");
  } catch {
    // The WAL stays whole, and a cause that lasts, such as a full disk, is reported by the next write.
  }
  self.postMessage("done");
});
