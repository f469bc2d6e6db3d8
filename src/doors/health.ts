import type { Context } from "../core/context.ts";
import { latestSeq } from "../core/events.ts";
import { API_ROOT, json, type Route } from "../core/http.ts";
import { toIso } from "../core/time.ts";

/** Passes by returning, fails by throwing. */
export type HealthCheck = () => unknown;

export function healthRoutes(ctx: Context, services: Record<string, HealthCheck> = {}): Route[] {
  const all = Object.entries({ server: () => latestSeq(ctx.db), ...services });

  async function handle(): Promise<Response> {
    const outcomes = await Promise.allSettled(all.map(async ([, check]) => check()));
    const checks = all.map(([name], index) => [name, outcomes[index]?.status === "fulfilled" ? "ok" : "down"]);
    const ok = checks.every(([, state]) => state === "ok");
    return json({ ok, ts: toIso(ctx.clock()), checks: Object.fromEntries(checks) }, ok ? 200 : 503);
  }

  const summary = "Whether the server and each configured service is up. 503 if one is down";
  const doc = { name: "health", summary, produces: "application/json", open: true } as const;
  return [
    { method: "GET", path: `${API_ROOT}/health`, doc, handle },
    { method: "GET", path: "/healthz", handle },
  ];
}
