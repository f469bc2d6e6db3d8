import { quote, RelayError } from "./errors.ts";
import { didYouMean } from "./spelling.ts";

export type Environment = Record<string, string | undefined>;
export type VariableReader = ReturnType<typeof createVariableReader>;

const MAX_LENGTH = 4096;

/** Reads typed values from the environment and gathers every problem. An empty variable counts as unset. */
export function createVariableReader(env: Environment) {
  const known = new Set<string>();
  const problems = new Map<string, string>();

  function reject(name: string, problem: string): undefined {
    problems.set(name, `${name} ${problem}`);
  }

  function text(name: string): string | undefined {
    known.add(name);
    const value = env[name]?.trim() || undefined;
    return value && value.length > MAX_LENGTH ? reject(name, `is longer than ${MAX_LENGTH} characters`) : value;
  }

  function parsed<T>(name: string, expected: string, parse: (text: string) => T | undefined): T | undefined {
    const value = text(name);
    if (value === undefined) return;
    const shown = quote(value.replace(/\/\/[^/]*@/, "//…@"));
    return parse(value) ?? reject(name, `must be ${expected}, not ${shown}`);
  }

  return {
    reject,
    text,
    parsed,
    integer: (name: string, min: number, max: number) =>
      parsed(name, `a whole number from ${min} to ${max}`, (value) =>
        /^\d+$/.test(value) && Number(value) >= min && Number(value) <= max ? Number(value) : undefined,
      ),
    choice: <const T extends string>(name: string, choices: readonly T[]) =>
      parsed(name, `one of ${choices.join(", ")}`, (value) => choices.find((one) => one === value.toLowerCase())),
    secret(name: string, minLength: number) {
      const value = text(name);
      return value && value.length < minLength ? reject(name, `must be at least ${minLength} characters long`) : value;
    },
    /** Throws if anything was rejected, and otherwise returns a warning for each unknown name. */
    finish(alsoKnown: string[]): string[] {
      if (problems.size > 0) {
        throw new RelayError("INVALID_SETTING", `${[...problems.values()].join("; ")}.`, {
          variables: [...problems.keys()],
        });
      }
      const names = [...known, ...alsoKnown];
      return Object.keys(env)
        .filter((name) => name.startsWith("RELAY_") && !names.includes(name))
        .map((name) => `${name} is not a setting, and has no effect.${didYouMean(name, names)}`);
    },
  };
}
