import type { z } from "zod";
import { signedInRoute } from "../../accounts/mod.ts";
import { agentOperations } from "../../agents/mod.ts";
import { chatOperations } from "../../chat/mod.ts";
import type { Actor } from "../../core/actor.ts";
import type { Context } from "../../core/context.ts";
import type { Call, Method, Route } from "../../core/http.ts";
import { once } from "../../core/once.ts";
import { invoke, type Operation } from "../../core/operation.ts";
import { knowledgeOperations } from "../../knowledge/mod.ts";
import { roomOperations } from "../../rooms/mod.ts";
import type { RoomView } from "../shell/mod.ts";

function operationsFor(ctx: Context) {
  const { listProjects } = knowledgeOperations(ctx);
  return { ...chatOperations(ctx), ...roomOperations(ctx), ...agentOperations(ctx), listProjects };
}

type Operations = ReturnType<typeof operationsFor>;
export type Result<Name extends keyof Operations> = z.output<Operations[Name]["output"]>;
export type OwnChannel = Result<"createChannel">;

/** One request to a chat page. */
export interface Visit {
  ctx: Context;
  call: Call;
  actor: Actor;
  /** Runs an operation as the visitor, in the room that the path names. */
  ask<Name extends keyof Operations>(name: Name, input?: object): Promise<Result<Name>>;
}

/** A room, and the channel being read in it unless that is the room-wide stream. */
export interface Conversation {
  room: RoomView;
  channel: OwnChannel | undefined;
}

export type VisitRoute = (method: Method, path: string, handle: (visit: Visit) => Promise<Response>) => Route;

export function visitRoutes(ctx: Context): VisitRoute {
  const operations = once(() => operationsFor(ctx));
  return (method, path, handle) =>
    signedInRoute(ctx, method, path, (call, actor) => {
      const ask = (name: keyof Operations, input?: object) =>
        invoke(operations()[name] as Operation, actor, { room: call.params.slug, ...input });
      return handle({ ctx, call, actor, ask: ask as Visit["ask"] });
    });
}
