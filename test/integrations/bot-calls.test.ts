import { expect, test } from "bun:test";
import { Webhook } from "standardwebhooks";
import { botToolsOf, callBotTool } from "../../src/integrations/mod.ts";
import { apiClient } from "../support/http.ts";
import { contents, reply, say } from "../support/team.ts";
import { eventually } from "../support/wait.ts";
import { logOf, postJson, startConnectedTeam, startReceiver, status } from "./outside.ts";

const echo = ({ body }) => Response.json({ content: `heard ${body.type}` });

test("a bot is called, signed, on a mention and a DM, and its reply is posted in place", async () => {
  const { owner, member, general, addBot, messages } = await startConnectedTeam();
  const receiver = startReceiver(echo);
  const bot = await addBot("echo", { webhookUrl: receiver.url });
  const question = await say(member, "@echo hello", general);
  await logOf(owner, bot, 1);
  const inThread = await reply(member, question, "@Echo again");
  await logOf(owner, bot, 2);
  const dm = await member.ok("POST", "/rooms/team/direct", { logins: ["echo"] });
  await say(member, "no mention needed", dm);
  await logOf(owner, bot, 3);

  const [{ text, headers }] = receiver.calls;
  expect(new Webhook(bot.secret).verify(text, headers)).toMatchObject({ type: "mention", data: { message: question } });
  expect((await messages(member)).filter(({ author }) => author.bot)).toMatchObject([
    { content: "heard mention", channelId: general.id },
    { content: "heard dm", channelId: dm.id },
  ]);
  const { replies } = await member.ok("GET", `/threads/${inThread.threadId}/replies`);
  expect(contents(replies)).toEqual(["@Echo again", "heard mention"]);
});

test("a bot is not called from code, where it cannot see, by itself, or twice for one message", async () => {
  const { relay, owner, lead, member, secret, addBot } = await startConnectedTeam();
  const receiver = startReceiver(status(204));
  const bot = await addBot("echo");
  await say(member, "@echo before it had a URL");
  await owner.ok("PATCH", "/bots/echo", { webhookUrl: receiver.url });
  await relay.restart();
  const itself = apiClient(relay.url, bot.token);
  await say(member, "`@echo` in code");
  await say(lead, "@echo in private", secret);
  await reply(member, await say(itself, "@echo to myself"), "a plain reply");
  const { id } = await say(member, "@echo once");
  await logOf(owner, bot, 1);
  await member.ok("PATCH", `/rooms/team/messages/${id}`, { content: "@echo once, edited" });
  await itself.ok("PUT", "/rooms/team/read", {});
  await say(member, "@echo last");

  await logOf(owner, bot, 2);
  expect(receiver.calls.map(({ body }) => body.data.message.content)).toEqual(["@echo once", "@echo last"]);
});

test("bots that mention each other stop, until a person calls again", async () => {
  const { owner, member, addBot, messages } = await startConnectedTeam();
  const calling = (login) => startReceiver(() => Response.json({ content: `@${login} your turn` })).url;
  const ping = await addBot("ping", { webhookUrl: calling("pong") });
  await addBot("pong", { webhookUrl: calling("ping") });

  for (const round of [1, 2]) {
    await say(member, "@ping go");
    const log = await logOf(owner, ping, 4 * round);
    expect(log.at(-1)).toMatchObject({ status: "skipped", error: expect.stringContaining("5 times in a row") });
    expect(await messages()).toHaveLength(7 * round);
  }
});

test("a failed call is retried and answered once, unless the bot has lost its access meanwhile", async () => {
  const { relay, owner, lead, member, secret, addBot, messages } = await startConnectedTeam();
  const receiver = startReceiver(status(500));
  const bot = await addBot("echo", { webhookUrl: receiver.url });
  await owner.ok("POST", `/rooms/team/channels/${secret.id}/members`, { login: "echo" });
  await say(member, "@echo public");
  await say(lead, "@echo private", secret);
  await logOf(owner, bot, 2, ({ attempts }) => attempts > 0);
  await owner.ok("DELETE", `/rooms/team/channels/${secret.id}/members`, { login: "echo" });
  receiver.answer = echo;
  relay.advanceClock(60_000);

  expect(await logOf(owner, bot, 2)).toMatchObject([{ status: "delivered" }, { status: "skipped" }]);
  expect(contents(await messages())).toEqual(["@echo public", "@echo private", "heard mention"]);
});

test("a reply that cannot be posted says why in the log, and a long one goes on in its thread", async () => {
  const { owner, member, addBot, messages } = await startConnectedTeam();
  const receiver = startReceiver();
  const bot = await addBot("echo", { webhookUrl: receiver.url });
  const replies = [
    "OK",
    '{"content": " "}',
    '{"content": 7}',
    "x".repeat(300_000),
    `{"content": "${"word ".repeat(1000)}"}`,
  ];
  for (const [index, text] of replies.entries()) {
    receiver.answer = () => new Response(text);
    await say(member, "@echo");
    await logOf(owner, bot, index + 1);
  }
  expect((await logOf(owner, bot, 5)).map(({ error }) => error)).toEqual([
    null,
    null,
    "Its reply was not posted: content must be a string.",
    "Its reply was over 256 KB, so it was not posted.",
    null,
  ]);
  expect((await messages()).filter(({ author }) => author.bot)).toMatchObject([{ replyCount: 1 }]);
});

test("a tool is called through the bot's URL, signed, while the bot offers it", async () => {
  const { relay, owner, member, room, addBot } = await startConnectedTeam();
  const receiver = startReceiver(({ body }) => Response.json({ healthy: body.data.arguments.service }));
  const tool = { type: "function", function: { name: "health", parameters: { type: "object", properties: {} } } };
  const bot = await addBot("ops", { webhookUrl: receiver.url, tools: [tool] });
  await addBot("offline", { tools: [tool] });
  const call = (name = "health") =>
    callBotTool(relay.ctx, { botId: bot.id, name, arguments: { service: "api" }, askerId: member.id }).catch(
      ({ message }) => message,
    );

  expect(botToolsOf(relay.ctx.db, room.id)).toEqual([{ botId: bot.id, botLogin: "ops", tool }]);
  expect(await call()).toBe('{"healthy":"api"}');
  const [{ text, headers }] = receiver.calls;
  expect(new Webhook(bot.secret).verify(text, headers)).toMatchObject({
    type: "tool_call",
    data: { name: "health", room: { slug: "team" }, user: { login: "member" } },
  });
  expect(await call("other")).toBe('No bot offers the tool "other" any more.');
  receiver.answer = () => new Response("x".repeat(300_000));
  expect(await call()).toBe("The bot's tool health answered with more than 256 KB.");

  receiver.answer = status(410);
  expect(await call()).toBe("The bot's tool health answered with HTTP 410.");
  await say(member, "@ops");
  await eventually(() => botToolsOf(relay.ctx.db, room.id).length === 0);
  expect((await owner.ok("PATCH", "/bots/ops", { webhookUrl: receiver.url })).webhookEnabled).toBe(true);
});

test("a hook may call a bot any number of times", async () => {
  const { owner, addBot, addHook } = await startConnectedTeam();
  const bot = await addBot("triage", { webhookUrl: startReceiver().url });
  const { url } = await addHook("slack");
  for (let alert = 0; alert < 8; alert++) await postJson(url, { text: `<@triage> alert ${alert}` });
  expect((await logOf(owner, bot, 8)).map(({ status }) => status)).toEqual(Array(8).fill("delivered"));
});
