import { expect, test } from "bun:test";
import { apiClient } from "../support/http.ts";
import { connectMcp } from "../support/mcp.ts";
import { openSocket } from "../support/streams.ts";
import { say } from "../support/team.ts";
import { startConnectedTeam, startReceiver } from "./outside.ts";

test("a bot's token works on the API, the socket and MCP, in its own room and for chat alone", async () => {
  const { relay, owner, secret, addBot } = await startConnectedTeam();
  const { token, secret: signingSecret, ...listed } = await addBot("deploy", { name: "Deploy bot" });
  expect(signingSecret).toStartWith("whsec_");
  expect(await owner.ok("GET", "/bots")).toEqual({ bots: [listed] });
  const bot = apiClient(relay.url, token);

  expect((await say(bot, "hello")).author).toMatchObject({ login: "deploy", name: "Deploy bot", bot: true });
  await openSocket(bot, "team");
  const { tools } = await (await connectMcp(bot)).client.listTools();
  expect(tools.map(({ name }) => name)).toContain("send_message");
  const refused = [
    bot.get("/rooms/lobby/messages"),
    bot.get("/rooms/team/messages", { channelId: secret.id }),
    bot.post("/bots", { login: "child", room: "team" }),
    bot.post("/bots/deploy/rotate"),
  ];
  expect((await Promise.all(refused)).map(({ status }) => status)).toEqual([403, 404, 403, 403]);
  expect(tools.map(({ name }) => name).join()).not.toMatch(/notebook|context|knowledge/);
});

test("rotating ends the old token and its socket at once", async () => {
  const { relay, owner, addBot } = await startConnectedTeam();
  const old = await addBot("deploy");
  const socket = await openSocket(apiClient(relay.url, old.token), "team");
  const rotated = await owner.ok("POST", `/bots/${old.id}/rotate`);
  await socket.ended();
  expect(rotated.secret).not.toBe(old.secret);
  expect((await apiClient(relay.url, old.token).get("/me")).status).toBe(401);
  expect((await apiClient(relay.url, rotated.token).get("/me")).body.login).toBe("deploy");
});

test("a deleted bot keeps its messages, and only its own room can use its login again", async () => {
  const { relay, owner, member, addBot, messages } = await startConnectedTeam();
  const old = await addBot("deploy");
  await say(apiClient(relay.url, old.token), "my last words");
  await owner.ok("DELETE", "/bots/deploy");
  expect((await apiClient(relay.url, old.token).get("/me")).status).toBe(401);
  expect(await owner.ok("GET", "/bots?room=team")).toEqual({ bots: [] });
  expect(JSON.stringify(await owner.ok("GET", "/rooms/team/whitelist"))).not.toContain("deploy");
  expect(await messages()).toMatchObject([{ content: "my last words", author: { login: "deploy" } }]);

  await member.ok("POST", "/rooms", { name: "Other" });
  expect((await member.post("/bots", { login: "deploy", room: "other" })).status).toBe(409);
  expect((await addBot("deploy")).id).not.toBe(old.id);
  expect((await messages())[0].author.id).toBe(old.id);
});

test("a bot cannot take a person's login, the assistant's, or an invitation to another room", async () => {
  const { relay, owner, member, addBot } = await startConnectedTeam();
  for (const login of ["MEMBER", "Relay"])
    expect((await owner.post("/bots", { login, room: "team" })).status).toBe(409);
  await member.ok("POST", "/rooms", { name: "Other", whitelistEnabled: true });
  await member.ok("POST", "/rooms/other/whitelist", { login: "newcomer" });
  await owner.ok("POST", "/rooms/team/whitelist", { login: "newcomer" });
  const bot = apiClient(relay.url, (await addBot("newcomer")).token);
  expect([(await bot.get("/rooms/team")).status, (await bot.get("/rooms/other")).status]).toEqual([200, 403]);
});

test("an update changes only what it names, and bad tools are refused with the cause", async () => {
  const { owner, addBot } = await startConnectedTeam();
  const { url } = startReceiver();
  await addBot("deploy", { webhookUrl: url, tools: [{ name: "status" }] });
  const tools = [{ type: "function", function: { name: "status" } }];
  const update = async (changes) => (await owner.patch("/bots/deploy", changes)).body;
  expect(await update({ name: "Shipper" })).toMatchObject({ name: "Shipper", webhookUrl: url, tools });
  expect(await update({ webhookUrl: null })).toMatchObject({ name: "Shipper", webhookUrl: null, tools });
  expect((await update({ tools: [{ name: "a b" }] })).message).toStartWith("tools.0.function.name must be 1 to 64");
  expect((await update({ tools: [...tools, ...tools] })).message).toBe("tools must differ in name.");
  expect((await update({ tools: [{ name: "a", parameters: { type: "string" } }] })).message).toContain('type "object"');
  expect((await update({ tools: "" })).tools).toEqual([]);
});

test("a stranger's bot cannot take an invitation meant for a person, and enters only by request", async () => {
  const { relay, owner, outsider, addBot } = await startConnectedTeam();
  await outsider.ok("POST", "/rooms", { name: "Other" });
  const bot = apiClient(relay.url, (await outsider.ok("POST", "/bots", { login: "newcomer", room: "other" })).token);
  expect((await owner.post("/rooms/team/whitelist", { login: "newcomer" })).body.message).toContain("else's bot");
  expect((await bot.get("/rooms/team")).status).toBe(403);

  const { id } = await bot.ok("POST", "/rooms/team/access-requests");
  await owner.ok("POST", `/rooms/team/access-requests/${id}/approve`);
  expect((await bot.get("/rooms/team")).status).toBe(200);

  await addBot("own");
  await owner.ok("POST", "/rooms", { name: "Second" });
  expect((await owner.post("/rooms/second/whitelist", { login: "own" })).status).toBe(201);
});
