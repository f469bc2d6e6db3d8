interface Coalesced {
  /** Has the job run soon, or once more if it is running. */
  request(delay?: number): void;
  /** Resolves when the run under way, if any, has ended. */
  stop(): Promise<void>;
}

/** A job whose runs never overlap, and for which a burst of requests counts as one. */
export function coalesce(job: () => Promise<void>, onError: (error: unknown) => void): Coalesced {
  let timer: Timer | undefined;
  let dueAt = Number.POSITIVE_INFINITY;
  let last = Promise.resolve();
  let isQueued = false;
  let isStopped = false;

  function enqueue(): void {
    dueAt = Number.POSITIVE_INFINITY;
    if (isQueued) return;
    isQueued = true;
    last = last.then(async () => {
      isQueued = false;
      if (!isStopped) await job().catch(onError);
    });
  }

  return {
    request(delay = 0) {
      if (isStopped || performance.now() + delay >= dueAt) return;
      clearTimeout(timer);
      dueAt = performance.now() + delay;
      timer = setTimeout(enqueue, delay);
    },
    stop() {
      isStopped = true;
      clearTimeout(timer);
      return last;
    },
  };
}
