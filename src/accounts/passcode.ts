import { randomBytes } from "node:crypto";
import { callerAddress } from "../core/caller.ts";
import type { Context } from "../core/context.ts";
import { randomSecret, sameSecret, sha256 } from "../core/crypto.ts";
import { RelayError } from "../core/errors.ts";
import type { Call } from "../core/http.ts";
import type { RateLimit } from "../core/rate-limit.ts";
import { keepSecret } from "../core/secrets.ts";
import { HOUR, MINUTE } from "../core/time.ts";
import { ADMIN_ID, getUser, type User } from "./users.ts";

const GUESSES_FROM_ONE_ADDRESS: RateLimit = { what: "passcode attempts", count: 10, period: 15 * MINUTE };
const GUESSES_FROM_ANYWHERE: RateLimit = { what: "passcode attempts from all addresses", count: 100, period: HOUR };

function keepHash(ctx: Context, candidate: string): string {
  return keepSecret(ctx.settings.dataDir, "admin-passcode.sha256", sha256(candidate));
}

/** Makes a passcode if there is none and returns it, this once: only its hash is kept. */
export function generatePasscodeOnce(ctx: Context): string | undefined {
  if (ctx.settings.adminPasscode) return;
  const passcode = randomBytes(12)
    .toString("hex")
    .replace(/.{6}(?!$)/g, "$&-");
  return keepHash(ctx, passcode) === sha256(passcode) ? passcode : undefined;
}

/** Returns `admin`, or throws. Only wrong guesses count against the limits. */
export function checkPasscode(ctx: Context, call: Call, guess: string): User {
  const address = callerAddress(ctx.settings, call);
  ctx.limiter.take(GUESSES_FROM_ONE_ADDRESS, address);
  try {
    ctx.limiter.take(GUESSES_FROM_ANYWHERE, "all");
  } catch (error) {
    ctx.limiter.refund(GUESSES_FROM_ONE_ADDRESS, address);
    throw error;
  }

  const { adminPasscode } = ctx.settings;
  const expected = adminPasscode ? sha256(adminPasscode) : keepHash(ctx, randomSecret());
  if (!sameSecret(sha256(guess.trim()), expected)) {
    ctx.log.warn("wrong passcode", { address });
    throw new RelayError("UNAUTHORIZED", "That passcode is not right.");
  }
  ctx.limiter.refund(GUESSES_FROM_ONE_ADDRESS, address);
  ctx.limiter.refund(GUESSES_FROM_ANYWHERE, "all");
  return getUser(ctx.db, ADMIN_ID);
}
