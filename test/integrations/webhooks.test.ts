import { expect, test } from "bun:test";
import { Webhook } from "standardwebhooks";
import { chunk, ending, startModel, streams } from "../support/model.ts";
import { openSocket } from "../support/streams.ts";
import { reply, say } from "../support/team.ts";
import { eventually } from "../support/wait.ts";
import { logOf, startConnectedTeam, startReceiver, status } from "./outside.ts";

test("standardwebhooks verifies a delivery, and only with the secret shown at creation", async () => {
  const { owner, member, room, general, addWebhook } = await startConnectedTeam();
  const receiver = startReceiver();
  await say(member, "before the webhook");
  const { secret, ...webhook } = await addWebhook(`${receiver.url}/in?key=1`);
  const message = await say(member, "déployé 🚀", general);

  const [{ text, headers, path }] = await receiver.received(1);
  expect(new Webhook(secret).verify(text, headers)).toEqual({
    type: "message",
    timestamp: message.createdAt,
    data: { room: { id: room.id, slug: "team" }, message },
  });
  expect(() => new Webhook(`whsec_${btoa("another key")}`).verify(text, headers)).toThrow("signature");
  expect(path).toBe("/in?key=1");
  expect(await owner.ok("GET", "/rooms/team/webhooks")).toEqual({ webhooks: [webhook] });
  expect(await logOf(owner, webhook, 1)).toMatchObject([
    { id: headers["webhook-id"], status: "delivered", attempts: 1, responseStatus: 200, error: null },
  ]);
});

test("a webhook hears of its own room and its chosen events, in order", async () => {
  const { owner, member, addWebhook } = await startConnectedTeam();
  const receiver = startReceiver();
  await addWebhook(receiver.url, ["message", "board_updated"]);
  await member.ok("POST", "/rooms/lobby/messages", { content: "elsewhere" });
  await reply(member, await say(member, "0"), "not asked for");
  for (let number = 1; number < 10; number++) await say(member, String(number));
  await owner.ok("POST", "/rooms/team/boards", { name: "Plans" });

  const calls = await receiver.received(11);
  expect(calls.map(({ body }) => body.data.message?.content ?? body.type)).toEqual([..."0123456789", "board_updated"]);
});

test("a streamed answer goes out once, when it is whole", async () => {
  const [second, rest] = [Promise.withResolvers(), Promise.withResolvers()];
  const model = startModel();
  model.will(streams(chunk({ content: "One" }), second.promise, rest.promise, ending()));
  const { member, addWebhook } = await startConnectedTeam(model.env);
  const receiver = startReceiver();
  await addWebhook(receiver.url, ["*"]);
  const socket = await openSocket(member, "team");

  await say(member, "@relay count");
  await socket.frame("message", ({ message }) => message.content === "One");
  second.resolve(chunk({ content: ", two" }));
  await socket.frame("message_updated");
  rest.resolve(chunk({ content: ", three" }));

  const calls = await receiver.received(2);
  expect(calls.map(({ body }) => [body.type, body.data.message.content])).toEqual([
    ["message", "@relay count"],
    ["message", "One, two, three"],
  ]);
});

test("with *, nothing that is private goes out or shows in the log", async () => {
  const { owner, lead, member, secret, outsider, addWebhook } = await startConnectedTeam();
  const receiver = startReceiver();
  const webhook = await addWebhook(receiver.url, ["*"]);

  const hidden = await say(lead, "@owner hidden", secret);
  await reply(owner, hidden, "hidden reply");
  await lead.ok("PATCH", `/rooms/team/messages/${hidden.id}`, { content: "hidden edit" });
  await owner.ok("PUT", "/rooms/team/read", { channelId: secret.id });
  await lead.ok("DELETE", `/rooms/team/messages/${hidden.id}`);
  await say(member, "hidden DM", await member.ok("POST", "/rooms/team/direct", { logins: ["owner"] }));
  await owner.ok("POST", "/rooms/team/channels", { name: "Hidden", visibility: "private" });
  await owner.ok("DELETE", `/rooms/team/channels/${secret.id}`);
  await outsider.ok("POST", "/rooms/team/access-requests", { message: "hidden plea" });
  await say(member, "for all, @owner");

  expect(await logOf(owner, webhook, 1)).toMatchObject([{ type: "message", status: "delivered" }]);
  expect(receiver.calls.map(({ body }) => body.data.message.content)).toEqual(["for all, @owner"]);
});

test("text that is deleted or edited while the receiver is down never goes out, and is never stored", async () => {
  const { relay, owner, member, addWebhook } = await startConnectedTeam();
  const receiver = startReceiver();
  receiver.stop();
  const webhook = await addWebhook(receiver.url);
  const [deleted, edited] = [await say(member, "password one"), await say(member, "password two")];
  await logOf(owner, webhook, 2, ({ attempts }) => attempts > 0);
  expect(JSON.stringify(relay.ctx.db.all("SELECT * FROM deliveries"))).not.toContain("password");

  await member.ok("DELETE", `/rooms/team/messages/${deleted.id}`);
  await member.ok("PATCH", `/rooms/team/messages/${edited.id}`, { content: "never mind" });
  receiver.start();
  relay.advanceClock(60_000);
  expect(await logOf(owner, webhook, 2)).toMatchObject([{ status: "skipped" }, { status: "delivered" }]);
  expect(receiver.calls.map(({ body }) => body.data.message.content)).toEqual(["never mind"]);
});

test("410 turns a webhook off, and turned on again it does not hear of what it missed", async () => {
  const { relay, owner, member, addWebhook } = await startConnectedTeam();
  const receiver = startReceiver(status(410));
  const webhook = await addWebhook(receiver.url);
  const path = `/rooms/team/webhooks/${webhook.id}`;
  await say(member, "first");
  const [delivery] = await logOf(owner, webhook, 1);
  expect(delivery).toMatchObject({ status: "failed", responseStatus: 410 });
  expect((await owner.ok("GET", "/rooms/team/webhooks")).webhooks[0].enabled).toBe(false);
  expect((await owner.post(`${path}/deliveries/${delivery.id}/redeliver`)).status).toBe(409);

  await say(member, "missed");
  receiver.answer = status(204);
  await owner.ok("PATCH", path, { enabled: true });
  await relay.restart();
  await say(member, "heard");
  await logOf(owner, webhook, 2);
  expect(receiver.calls.map(({ body }) => body.data.message.content)).toEqual(["first", "heard"]);
});

test("a redelivery has the same id, and the log pages back", async () => {
  const { owner, member, addWebhook } = await startConnectedTeam();
  const receiver = startReceiver();
  const [webhook, other] = [await addWebhook(receiver.url), await addWebhook(receiver.url, ["room_updated"])];
  for (const text of ["a", "b", "c"]) await say(member, text);
  const [first, second] = await logOf(owner, webhook, 3);
  const path = `/rooms/team/webhooks/${webhook.id}/deliveries`;

  await owner.ok("POST", `${path}/${first.id}/redeliver`);
  expect((await receiver.received(4))[3].headers["webhook-id"]).toBe(first.id);
  expect((await owner.post(`/rooms/team/webhooks/${other.id}/deliveries/${first.id}/redeliver`)).status).toBe(404);
  expect((await owner.ok("GET", `${path}?limit=2`)).hasMore).toBe(true);
  const page = await owner.ok("GET", `${path}?limit=2&beforeId=${second.id}`);
  expect(page).toMatchObject({ deliveries: [{ id: first.id }], hasMore: false });
});

test("a disabled owner's webhooks go silent", async () => {
  const { relay, owner, member, addWebhook } = await startConnectedTeam();
  const receiver = startReceiver();
  const webhook = await addWebhook(receiver.url);
  const admin = await relay.user("admin");
  await admin.ok("PATCH", "/users/owner", { disabled: true });
  await say(member, "after they left");
  await eventually(() => relay.ctx.db.get("SELECT 1 FROM deliveries WHERE status = 'skipped'"));
  await admin.ok("PATCH", "/users/owner", { disabled: false });
  expect(await logOf(owner, webhook, 1)).toMatchObject([{ attempts: 0 }]);
  expect(receiver.calls).toEqual([]);
});

test("bad input is refused with its cause", async () => {
  const { relay, owner } = await startConnectedTeam();
  const { url } = startReceiver();
  const refusal = async (body, user = owner) => (await user.post("/rooms/team/webhooks", body)).body.message;
  expect(await refusal({ url: "ftp://127.0.0.1/", events: ["*"] })).toBe("url must be an http or https URL.");
  expect(await refusal({ url, events: [] })).toBe("events must not be empty.");
  expect(await refusal({ url })).toBe("events is required.");
  expect(await refusal({ url, events: ["typing"] })).toStartWith("events.0 must be one of *, room_updated, message,");
  const writeOnly = await relay.user("owner", { scopes: ["chat:write"] });
  expect(await refusal({ url, events: "*" }, writeOnly)).toContain("chat:read");
});
