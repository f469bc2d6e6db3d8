import { expect, test } from "bun:test";
import { mentionedLogins } from "../../src/chat/notifications/mentions.ts";
import { reply, say, startTeam } from "../support/team.ts";

const inbox = async (user, query) => (await user.get("/rooms/team/notifications", query)).body.notifications;
const kinds = async (user) => (await inbox(user)).map(({ kind }) => kind);

test.each([
  ["@lead, and (@Member).", ["lead", "member"]],
  ["**@lead** _@member_", ["lead", "member"]],
  ["こんにちは@leadさん", ["lead"]],
  ["# Heading\n@lead\n- item\n  - @member", ["lead", "member"]],
  ["@build-bot @a_b @lead-- thanks", ["build-bot", "a_b", "lead"]],
  ["@lead/@member, or wait...@owner +@outsider", ["lead", "member", "owner", "outsider"]],
  ["josé@lead.example and https://example.com/?by=@lead", []],
  ["`@lead` and ``a ` @member``", []],
  ["```\n@lead\n```\n\n    @owner\n\n@member", ["member"]],
  ["write to team@lead.example, see https://example.com/@lead, add @types/node or @ast-grep/napi", []],
])("%j mentions %j", (text, logins) => {
  expect(mentionedLogins(text)).toEqual(logins);
});

test("a mention notifies only those who can see the channel, and never its author", async () => {
  const { owner, lead, member, secret } = await startTeam();
  const message = await say(owner, "@owner @lead @member @outsider @nobody", secret);
  expect(await inbox(lead)).toMatchObject([{ kind: "mention", actor: { login: "owner" }, message, state: "unread" }]);
  expect([await inbox(owner), await inbox(member)]).toEqual([[], []]);
});

test("replies notify the thread and DMs their members, once for each message", async () => {
  const { owner, lead, member } = await startTeam();
  const message = await say(owner, "question");
  await reply(lead, message, "first");
  await reply(member, message, "second, @lead");
  await say(owner, "psst", await owner.ok("POST", "/rooms/team/direct", { logins: ["member"] }));
  expect([await kinds(owner), await kinds(lead), await kinds(member)]).toEqual([
    ["reply", "reply"],
    ["mention"],
    ["dm"],
  ]);
});

test("a notification shows the message as it is now, and goes with it or with the channel", async () => {
  const { owner, lead, member, secret } = await startTeam();
  const message = await say(owner, "@member a typo");
  await owner.ok("PATCH", `/rooms/team/messages/${message.id}`, { content: "@member @lead mended" });
  expect((await inbox(member)).map(({ message }) => message.content)).toEqual(["@member @lead mended"]);
  expect(await kinds(lead)).toEqual(["mention"]);
  await owner.ok("DELETE", `/rooms/team/messages/${message.id}`);
  expect(await inbox(member)).toEqual([]);

  await say(owner, "@lead private", secret);
  const [{ id }] = await inbox(lead);
  await owner.ok("DELETE", `/rooms/team/channels/${secret.id}/members/lead`);
  expect([await inbox(lead), (await lead.ok("GET", "/notifications")).notifications]).toEqual([[], []]);
  expect((await lead.patch(`/notifications/${id}`, { saved: true })).status).toBe(404);
});

test("notifications can be read, saved, filtered and paged", async () => {
  const { owner, member, general } = await startTeam();
  const sent = [];
  for (const word of ["one", "two", "three"]) sent.push(await say(owner, `@member ${word}`, general));
  const [three, two, one] = await inbox(member);
  await member.ok("PATCH", `/notifications/${two.id}`, { state: "archived", saved: true });
  expect(await member.ok("PUT", "/rooms/team/read", { messageId: sent[1].id })).toMatchObject({ mentions: 1 });

  const ids = async (query) => (await inbox(member, query)).map(({ id }) => id);
  expect(await ids({ state: "unread" })).toEqual([three.id]);
  expect(await ids({ state: "read" })).toEqual([one.id]);
  expect(await ids({ saved: true })).toEqual([two.id]);
  expect(await ids({ beforeId: three.id, limit: 1 })).toEqual([two.id]);
});

test("only the owner makes a notification public, and that never shows a private channel's text", async () => {
  const { owner, lead, member, secret } = await startTeam();
  await say(lead, "@owner @member in the open");
  await say(lead, "@owner in private", secret);
  const [mine] = await inbox(member);
  expect((await member.patch(`/notifications/${mine.id}`, { visibility: "public" })).status).toBe(403);
  for (const { id } of await inbox(owner)) await owner.ok("PATCH", `/notifications/${id}`, { visibility: "public" });

  expect(await inbox(lead)).toHaveLength(2);
  expect(await inbox(member)).toHaveLength(2);
  expect(JSON.stringify(await inbox(member))).not.toContain("in private");
});

test("of someone else's notification the owner sets only the visibility, and only where they can see it", async () => {
  const { owner, lead, member } = await startTeam();
  await say(lead, "@member in the open");
  await say(lead, "between us", await lead.ok("POST", "/rooms/team/direct", { logins: ["member"] }));
  const [dm, mention] = await inbox(member);
  const statusOf = async (user, { id }, changes) => (await user.patch(`/notifications/${id}`, changes)).status;
  expect([
    await statusOf(owner, dm, { visibility: "public" }),
    await statusOf(owner, mention, {}),
    await statusOf(owner, mention, { visibility: "public", state: "read" }),
    await statusOf(lead, mention, { visibility: "public" }),
    await statusOf(owner, mention, { visibility: "public" }),
    await statusOf(owner, mention, { saved: true }),
  ]).toEqual([404, 404, 404, 404, 200, 403]);
  expect(await inbox(lead)).toMatchObject([{ id: mention.id, state: "unread" }]);
});

test("an access request notifies the owner, and approval lets the person in", async () => {
  const { owner, outsider } = await startTeam();
  const path = "/rooms/team/access-requests";
  const denied = await outsider.ok("POST", path);
  await owner.ok("POST", `${path}/${denied.id}/deny`);
  expect((await outsider.get("/rooms/team")).status).toBe(403);
  expect((await owner.post(`${path}/${denied.id}/approve`)).status).toBe(409);

  const request = await outsider.ok("POST", path, { message: "New on the team" });
  expect(await outsider.post(path)).toMatchObject({ status: 200, body: request });
  expect(await inbox(owner, { state: "unread" })).toMatchObject([{ kind: "access_request", accessRequest: request }]);
  await owner.ok("POST", `${path}/${request.id}/approve`);

  expect((await outsider.get("/rooms/team")).status).toBe(200);
  expect((await owner.ok("GET", path)).requests.map(({ status }) => status)).toEqual(["approved", "denied"]);
  expect(await inbox(owner, { state: "unread" })).toEqual([]);
});
