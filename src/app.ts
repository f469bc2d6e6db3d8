import { accountMigrations, accounts } from "./accounts/mod.ts";
import { type Context, type ContextOptions, every, openContext } from "./core/context.ts";
import { quote, RelayError } from "./core/errors.ts";
import { eventMigrations } from "./core/events.ts";
import type { Feature } from "./core/feature.ts";
import { type Call, failureResponse, type HttpServer, type Route } from "./core/http.ts";
import type { Operation } from "./core/operation.ts";
import { listen } from "./core/server.ts";
import { SECOND } from "./core/time.ts";
import { apiRoutes } from "./doors/api.ts";
import { healthRoutes } from "./doors/health.ts";
import { mcpRoutes } from "./doors/mcp/mod.ts";
import { githubSignIn } from "./github-sign-in/mod.ts";
import { knowledge, knowledgeMigrations } from "./knowledge/mod.ts";
import { notebook, notebookMigrations } from "./notebook/mod.ts";
import { accessTokenVerifier, oauth, oauthMigrations } from "./oauth/mod.ts";
import { roomMigrations, rooms } from "./rooms/mod.ts";
import { searchAll, searchMigrations } from "./search/mod.ts";
import { failurePage, ui } from "./ui/mod.ts";

const MIGRATIONS = [
  ...eventMigrations,
  ...accountMigrations,
  ...searchMigrations,
  ...roomMigrations,
  ...oauthMigrations,
  ...notebookMigrations,
  ...knowledgeMigrations,
];

// Commands change the database from their own process: a revoked token must still close its sockets.
const OTHER_PROCESS_POLL = 100;
const DRAIN_PATIENCE = 10 * SECOND;

export interface App {
  ctx: Context;
  operations: readonly Operation[];
  routes: readonly Route[];
  /** Listens and begins background work. */
  serve(): Promise<HttpServer>;
  /** Lets requests under way finish, then closes the database. */
  close(): Promise<void>;
}

/** Opens storage, joins the features and mounts the doors. */
export function openApp(options: Omit<ContextOptions, "stopping">): App {
  const stop = new AbortController();
  const ctx = openContext({ ...options, stopping: stop.signal }, MIGRATIONS);
  const parts: Feature[] = [
    ui(),
    accounts(ctx),
    githubSignIn(ctx),
    oauth(ctx),
    rooms(ctx),
    notebook(ctx),
    knowledge(ctx),
  ];
  const features = [
    ...parts,
    searchAll(
      ctx,
      parts.flatMap((part) => part.searchSource ?? []),
    ),
  ];
  const operations = features.flatMap((feature) => feature.operations ?? []);
  const routes = [
    ...features.flatMap((feature) => feature.routes ?? []),
    ...apiRoutes(ctx, operations),
    ...mcpRoutes(ctx, operations, accessTokenVerifier(ctx)),
    ...healthRoutes(ctx),
  ];
  let server: HttpServer | undefined;

  return {
    ctx,
    operations,
    routes,
    async serve() {
      server = listen(ctx, routes, notFound);
      every(ctx, OTHER_PROCESS_POLL, ctx.events.catchUp);
      await Promise.all(features.map((feature) => feature.start?.()));
      return server;
    },
    async close() {
      stop.abort();
      if (server) await drain(server);
      await ctx.db.close();
    },
  };
}

async function drain(server: HttpServer): Promise<void> {
  void server.stop();
  const giveUpAt = performance.now() + DRAIN_PATIENCE;
  while (server.pendingRequests > 0 && performance.now() < giveUpAt) await Bun.sleep(5);
  void server.stop(true);
}

function notFound(call: Call): Response {
  const failure = new RelayError("NOT_FOUND", `Nothing is served at ${quote(call.url.pathname)}. Check the address.`);
  const isBrowser = call.request.headers.get("accept")?.includes("text/html");
  return isBrowser ? failurePage(call, failure) : failureResponse(failure);
}
