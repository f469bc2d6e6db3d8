import { RelayError } from "./errors.ts";
import { type Clock, MINUTE, SECOND } from "./time.ts";

/** Allows `count` uses at once, and earns them back evenly over `period` milliseconds. */
export interface RateLimit {
  /** Plural, for the error: "passcode attempts". */
  what: string;
  count: number;
  period: number;
}

export interface RateLimiter {
  /** Spends one use, or throws `RATE_LIMITED`. */
  take(limit: RateLimit, key: string): void;
  /** Gives a use back, for limits that count only failures. */
  refund(limit: RateLimit, key: string): void;
}

export const NO_RATE_LIMITS: RateLimiter = { take() {}, refund() {} };

export function createRateLimiter(clock: Clock): RateLimiter {
  // For each key, the time at which all its uses are back.
  const restoredAt = new Map<string, number>();
  let nextSweep = 0;

  function sweep(now: number): void {
    for (const [key, time] of restoredAt) if (time <= now) restoredAt.delete(key);
    nextSweep = now + MINUTE;
  }

  return {
    take({ what, count, period }, key) {
      const now = clock();
      if (now >= nextSweep) sweep(now);
      const time = Math.max(restoredAt.get(`${what}:${key}`) ?? 0, now) + Math.floor(period / count);
      if (time - now > period) {
        const retryAfter = Math.ceil((time - now - period) / SECOND);
        throw new RelayError("RATE_LIMITED", `Too many ${what}. Try again in ${retryAfter} s.`, { retryAfter });
      }
      restoredAt.set(`${what}:${key}`, time);
    },
    refund({ what, count, period }, key) {
      const time = restoredAt.get(`${what}:${key}`);
      if (time) restoredAt.set(`${what}:${key}`, time - Math.floor(period / count));
    },
  };
}
