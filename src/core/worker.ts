/** Starts the worker whose file is `src/NAME.worker.ts`. */
export function startWorker(name: string, options?: Bun.WorkerOptions): Bun.Worker {
  // In the compiled binary the other modules are all at the root, and workers keep their folders.
  const path = Bun.isStandaloneExecutable ? `./${name}.worker.js` : `../${name}.worker.ts`;
  return new Worker(new URL(path, import.meta.url), options);
}

/** Sends a new worker its job, and resolves with its first reply. Rejects if it fails or exits before that. */
export function firstReply<Reply>(worker: Bun.Worker, job: unknown): Promise<Reply> {
  return new Promise((resolve, reject) => {
    worker.addEventListener("message", ({ data }) => resolve(data));
    worker.addEventListener("error", ({ message }) => reject(new Error(`A worker failed: ${message}`)));
    worker.addEventListener("close", () => reject(new Error("A worker exited.")));
    worker.postMessage(job);
  });
}
