import { messageOf, RelayError } from "./errors.ts";

const MAX_DEPTH = 100;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Parses outside JSON. `what` opens the error's sentence, as in "The request body". */
export function parseJson(text: string, what: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const reason = messageOf(error).replace("JSON Parse error: ", "").slice(0, 120);
    throw new RelayError("INVALID_JSON", `${what} is not valid JSON: ${reason}.`);
  }
  if (nestsDeeperThan(value, MAX_DEPTH)) {
    throw new RelayError("INVALID_JSON", `${what} nests more than ${MAX_DEPTH} levels deep. Flatten it.`);
  }
  return value;
}

function nestsDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return depth === 0 || Object.values(value).some((child) => nestsDeeperThan(child, depth - 1));
}
