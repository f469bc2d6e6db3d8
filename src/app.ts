import { type Context, type ContextOptions, every, openContext } from "./core/context.ts";
import { quote, RelayError } from "./core/errors.ts";
import { type Call, failureResponse, type HttpServer, type Route } from "./core/http.ts";
import type { Operation } from "./core/operation.ts";
import { listen } from "./core/server.ts";
import { SECOND } from "./core/time.ts";
import { apiRoutes } from "./doors/api.ts";
import { healthRoutes } from "./doors/health.ts";
import { mcpRoutes } from "./doors/mcp/mod.ts";
import { openAiToolRoutes } from "./doors/openai-tools.ts";
import { openApiRoute } from "./doors/openapi.ts";
import { joinFeatures, MIGRATIONS } from "./features.ts";
import { accessTokenVerifier } from "./oauth/mod.ts";
import { failurePage } from "./ui/mod.ts";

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
  const features = joinFeatures(ctx);
  const operations = features.flatMap((feature) => feature.operations ?? []);
  const routes = [
    ...features.flatMap((feature) => feature.routes ?? []),
    ...apiRoutes(ctx, operations),
    ...mcpRoutes(ctx, operations, accessTokenVerifier(ctx)),
    ...openAiToolRoutes(ctx, operations),
    ...healthRoutes(ctx),
  ];
  routes.push(openApiRoute(ctx.settings.urls.origin, operations, routes));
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
