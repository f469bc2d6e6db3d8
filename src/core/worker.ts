/** Starts the worker whose file is `src/NAME.worker.ts`. */
export function startWorker(name: string, options?: Bun.WorkerOptions): Bun.Worker {
  // In the compiled binary the other modules are all at the root, and workers keep their folders.
  const path = Bun.isStandaloneExecutable ? `./${name}.worker.js` : `../${name}.worker.ts`;
  return new Worker(new URL(path, import.meta.url), options);
}
