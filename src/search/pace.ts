const TURN_MILLISECONDS = 4;

/** Await the result in each round of a long loop: it lets other work run whenever the loop has had its turn. */
export function createPace(): () => Promise<void> {
  let turnStart = performance.now();
  return async () => {
    if (performance.now() - turnStart < TURN_MILLISECONDS) return;
    await new Promise(setImmediate);
    turnStart = performance.now();
  };
}
