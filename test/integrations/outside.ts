import { createHmac } from "node:crypto";
import { onCleanup } from "../support/cleanup.ts";
import { freePort } from "../support/http.ts";
import { startTeam } from "../support/team.ts";
import { eventually } from "../support/wait.ts";

/** Someone's service. `answer` gets each call as `{method, path, headers, text, body}`, and may be replaced. */
export function startReceiver(answer = () => new Response("thanks"), options = {}) {
  const port = freePort();
  let server;
  const receiver = {
    url: `http://127.0.0.1:${port}`,
    port,
    calls: [],
    answer,
    start() {
      server = Bun.serve({
        ...options,
        port,
        hostname: "127.0.0.1",
        async fetch(request) {
          const text = await request.text();
          const { pathname, search } = new URL(request.url);
          const headers = Object.fromEntries(request.headers);
          const call = {
            method: request.method,
            path: pathname + search,
            headers,
            text,
            body: JSON.parse(text || "null"),
          };
          receiver.calls.push(call);
          return receiver.answer(call);
        },
      });
    },
    stop: () => void server.stop(true),
    /** The calls, once there are this many. */
    received: (count) => eventually(() => receiver.calls.length >= count && receiver.calls),
  };
  receiver.start();
  onCleanup(receiver.stop);
  return receiver;
}

export const status = (code, headers) => () => new Response(null, { status: code, headers });
export const never = () => new Promise(() => {});

export const PAGERDUTY = { apiToken: "u+test-key", fromEmail: "oncall@example.com" };

/** PagerDuty's REST API for incidents, in which acknowledging a resolved one reopens it. */
function startPagerDuty() {
  const incidents = new Map();
  const receiver = startReceiver(({ method, path, headers, body }) => {
    const id = path.replace("/incidents/", "");
    if (headers.authorization !== `Token token=${PAGERDUTY.apiToken}`) return status(401)();
    if (!incidents.has(id)) return status(404)();
    if (method === "PUT" && headers.from !== PAGERDUTY.fromEmail) return status(400)();
    if (method === "PUT") incidents.set(id, body.incident.status);
    return Response.json({ incident: { id, type: "incident", status: incidents.get(id) } });
  });
  return Object.assign(receiver, { incidents });
}

/** A team whose Relay may call this machine, and whose PagerDuty is an imitation. */
export async function startConnectedTeam(env = {}) {
  const pagerDuty = startPagerDuty();
  const team = await startTeam({
    env: { RELAY_WEBHOOK_ALLOW_PRIVATE: "true", RELAY_PAGERDUTY_API_URL: pagerDuty.url, ...env },
  });
  const { owner } = team;
  return {
    ...team,
    pagerDuty,
    addWebhook: (url, events = ["message"]) => owner.ok("POST", "/rooms/team/webhooks", { url, events }),
    addBot: (login, fields) => owner.ok("POST", "/bots", { login, room: "team", ...fields }),
    addHook: (kind, fields) => owner.ok("POST", "/rooms/team/hooks", { kind, ...fields }),
    messages: async (user = owner) => (await user.ok("GET", "/rooms/team/messages?limit=100")).messages,
  };
}

/** A webhook's or bot's log, oldest first, once it has `count` entries and each passes `check`. */
export function logOf(owner, { id, bot }, count, check = ({ status }) => status !== "pending") {
  return eventually(async () => {
    const { deliveries } = await owner.ok("GET", `${bot ? "/bots" : "/rooms/team/webhooks"}/${id}/deliveries`);
    return deliveries.length >= count && deliveries.every(check) && deliveries.toReversed();
  });
}

export const hmac = (secret, body) => createHmac("sha256", secret).update(body).digest("hex");

export function incidentEvent(type, { id = "PGR0VU2", title = "Checkout is failing", ...event } = {}) {
  const data = {
    id,
    type: "incident",
    html_url: `https://example.pagerduty.com/incidents/${id}`,
    number: 2,
    title,
    service: { id: "PF9KMXH", summary: "API" },
    assignees: [{ id: "PTUXL6G", summary: "On-call" }],
    priority: null,
    urgency: "high",
  };
  return { event: { id: crypto.randomUUID(), event_type: `incident.${type}`, agent: null, data, ...event } };
}

export function postJson(url, payload, headers = {}) {
  return fetch(url, { method: "POST", body: JSON.stringify(payload), headers });
}
