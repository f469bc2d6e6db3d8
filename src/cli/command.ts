import type { Environment } from "../core/variables.ts";

export interface Flag {
  help: string;
  /** The placeholder for its value, as in `--user LOGIN`. Without one it is a switch. */
  value?: string;
  repeats?: true;
}

export interface Invocation {
  /** In the order of `Command.operands`. Every required one is there. */
  operands: string[];
  /** The process's variables, over those of `--env-file`. */
  env: Environment;
  has(flag: string): boolean;
  value(flag: string): string | undefined;
  values(flag: string): string[];
}

export interface Command {
  /** The words after `relay`, as in `user add`. */
  name: string;
  /** Placeholders, with the optional ones in brackets: `["LOGIN"]`, `["[DIR]"]`. */
  operands?: string[];
  summary: string;
  flags?: Record<string, Flag>;
  /** Fails by throwing. A number is the exit code. */
  run(invocation: Invocation): Promise<unknown>;
}
