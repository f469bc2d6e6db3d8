import type { z } from "zod";
import { localActor } from "../accounts/mod.ts";
import type { Context } from "../core/context.ts";
import { invoke, type Operation } from "../core/operation.ts";
import type { Environment } from "../core/variables.ts";
import { withApp } from "../with-app.ts";

/** Runs one operation on the data directory, as `admin` or the user named. */
export function runLocally<Input extends z.ZodObject, Output extends z.ZodType>(
  env: Environment,
  choose: (ctx: Context) => Operation<Input, Output>,
  input: z.input<Input>,
  login?: string,
): Promise<z.output<Output>> {
  return withApp(env, ({ ctx }) => invoke(choose(ctx), localActor(ctx.db, login), input));
}
