import { expect, test } from "bun:test";
import { contents, say } from "../support/team.ts";
import { hmac, incidentEvent, PAGERDUTY, postJson, startConnectedTeam } from "./outside.ts";

const LINK = "[#2 Checkout is failing](https://example.pagerduty.com/incidents/PGR0VU2)";

async function startAlert(fields = PAGERDUTY) {
  const team = await startConnectedTeam();
  const hook = await team.addHook("pagerduty", fields);
  team.pagerDuty.incidents.set("PGR0VU2", "triggered");
  await postJson(hook.url, incidentEvent("triggered"));
  const [alert] = await team.messages();
  const press = (user = team.member) => user.post(alert.button.path.replace("/relay-api", ""));
  const buttons = async () => (await team.messages()).map(({ button }) => button?.label ?? null);
  return { ...team, hook, alert, press, buttons };
}

test("a member acknowledges an alert: PagerDuty is asked first, then told, and the thread says who did", async () => {
  const { member, alert, press, buttons, pagerDuty } = await startAlert();
  expect(alert.content).toBe(`**🔴 Incident triggered**: ${LINK}\nService: API · Urgency: high · Assigned: On-call`);
  expect((await press()).body).toEqual({ incidentId: "PGR0VU2", status: "acknowledged" });
  expect((await press()).status).toBe(200);

  expect(pagerDuty.calls.map(({ method }) => method)).toEqual(["GET", "PUT", "GET"]);
  expect(pagerDuty.calls[1]).toMatchObject({
    path: "/incidents/PGR0VU2",
    body: { incident: { type: "incident_reference", status: "acknowledged" } },
    headers: { accept: "application/vnd.pagerduty+json;version=2", "content-type": "application/json" },
  });
  expect(await buttons()).toEqual([null]);
  const thread = await member.ok("POST", `/rooms/team/messages/${alert.id}/thread`);
  expect(contents((await member.ok("GET", `/threads/${thread.id}/replies`)).replies)).toEqual([
    "Acknowledged by member.",
  ]);
});

test("an incident that was resolved meanwhile is not reopened", async () => {
  const { press, buttons, pagerDuty } = await startAlert();
  pagerDuty.incidents.set("PGR0VU2", "resolved");
  expect(await press()).toMatchObject({ status: 409, body: { message: "The incident is already resolved." } });
  expect(pagerDuty.incidents.get("PGR0VU2")).toBe("resolved");
  expect(await buttons()).toEqual([null]);
});

test("when Acknowledge fails it names the remedy, and the button stays", async () => {
  const { owner, hook, press, buttons, pagerDuty } = await startAlert({});
  const failureWith = async (changes) => {
    await owner.ok("PATCH", `/rooms/team/hooks/${hook.id}`, changes);
    return (await press()).body.message;
  };
  expect(await failureWith({})).toStartWith("This hook cannot reach PagerDuty yet.");
  expect(await failureWith({ ...PAGERDUTY, apiToken: "wrong" })).toBe(
    "PagerDuty answered 401. Check the hook's apiToken.",
  );
  expect(await failureWith({ ...PAGERDUTY, fromEmail: "nobody@example.com" })).toContain("fromEmail");
  pagerDuty.answer = () => new Response("<html>");
  expect(await failureWith(PAGERDUTY)).toContain("names no status");
  pagerDuty.stop();
  expect(await failureWith({})).toStartWith("The connection to PagerDuty failed");
  expect(await buttons()).toEqual(["Acknowledge"]);
  expect(JSON.stringify(await owner.ok("GET", "/rooms/team/hooks"))).not.toContain(PAGERDUTY.apiToken);
});

test("the button follows the incident, and goes with the hook", async () => {
  const { owner, hook, press, buttons, messages } = await startAlert();
  await postJson(hook.url, incidentEvent("triggered", { id: "POTHER" }));
  await postJson(hook.url, incidentEvent("acknowledged", { agent: { summary: "On-call" } }));
  expect(await buttons()).toEqual([null, "Acknowledge", null]);
  expect((await messages())[2].content).toStartWith(`**🟡 Incident acknowledged** by On-call: ${LINK}`);
  await postJson(hook.url, incidentEvent("unacknowledged"));
  await postJson(hook.url, incidentEvent("resolved", { id: "POTHER" }));
  await postJson(hook.url, incidentEvent("triggered", { id: "../users" }));
  expect(await buttons()).toEqual([null, null, null, "Acknowledge", null, null]);

  await owner.ok("DELETE", `/rooms/team/hooks/${hook.id}`);
  expect(await buttons()).not.toContain("Acknowledge");
  expect((await press()).status).toBe(404);
});

test("only someone who sees an alert can acknowledge it, and no other message", async () => {
  const { member, lead, secret, addHook, messages, pagerDuty } = await startConnectedTeam();
  await postJson((await addHook("pagerduty", { ...PAGERDUTY, channelId: secret.id })).url, incidentEvent("triggered"));
  const [alert] = await messages();
  expect((await member.post(`/rooms/team/messages/${alert.id}/acknowledge`)).status).toBe(404);
  expect((await lead.post(`/rooms/team/messages/${(await say(lead, "hi")).id}/acknowledge`)).status).toBe(404);
  expect(pagerDuty.calls).toEqual([]);
});

test("any of several signatures may match, duplicates post once, and unknown events get 2xx", async () => {
  const { owner, addHook, messages } = await startConnectedTeam();
  const { id, url } = await addHook("pagerduty");
  await owner.ok("PATCH", `/rooms/team/hooks/${id}`, { secret: "current" });
  async function send(event, ...secrets) {
    const signature = secrets.map((secret) => `v1=${hmac(secret, JSON.stringify(event))}`).join(",");
    return (await postJson(url, event, { "X-PagerDuty-Signature": signature })).status;
  }
  const incident = { id: "P1", summary: "Down", html_url: "https://example.pagerduty.com/incidents/P1" };
  const note = incidentEvent("annotated", { data: { incident, content: "# Ask @owner" } });
  expect([await send(note), await send(note, "old", "older")]).toEqual([401, 401]);
  expect(await messages()).toEqual([]);
  expect([await send(note, "old", "current"), await send(note, "current", "next")]).toEqual([200, 200]);
  expect(await send(incidentEvent("workflow.started"), "current")).toBe(200);
  expect(await send({ messages: [] }, "current")).toBe(400);
  expect(contents(await messages())).toEqual([
    `**Incident note added**: [Down](${incident.html_url})\n> \\# Ask \`@owner\``,
  ]);
});
