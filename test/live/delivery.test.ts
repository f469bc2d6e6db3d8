import { describe, expect, test } from "bun:test";
import { DAY, SECOND } from "../../src/core/time.ts";
import { emitInRoom } from "../../src/rooms/mod.ts";
import { postForm } from "../support/http.ts";
import { runRelay } from "../support/process.ts";
import { openSocket, openSse } from "../support/streams.ts";
import { contents, reply, say, startTeam } from "../support/team.ts";
import { eventually } from "../support/wait.ts";

const arrival = (stream, content) => stream.frame("message", ({ message }) => message.content === content);
const types = (stream) => stream.frames.map(({ type }) => type);

describe.each([
  ["WebSocket", openSocket],
  ["SSE", openSse],
])("over %s", (_name, open) => {
  test("a stream starts with the last 20 visible messages, then carries what its user may see", async () => {
    const { owner, lead, member, secret } = await startTeam();
    for (let n = 0; n < 22; n++) await say(owner, `m${n}`);
    await say(owner, "old secret", secret);
    const [ofLead, ofMember] = [await open(lead, "team"), await open(member, "team")];
    expect(contents(ofMember.frames[0].messages)).toEqual(Array.from({ length: 20 }, (_, n) => `m${n + 2}`));

    await reply(owner, await say(owner, "new secret", secret), "secret reply");
    await owner.ok("POST", "/rooms/team/typing", { channelId: secret.id });
    const message = await say(owner, "for all");
    expect(await arrival(ofMember, "for all")).toEqual({ type: "message", seq: expect.any(Number), message });
    await arrival(ofLead, "for all");
    expect(types(ofMember)).toEqual(["sync", "message"]);
    expect(types(ofLead)).toEqual([
      "sync",
      "message",
      "message_updated",
      "thread_reply",
      "message_updated",
      "typing",
      "message",
    ]);
  });

  test("a client that was away through a restart gets what it missed, without deleted text", async () => {
    const { relay, owner, member } = await startTeam();
    const [edited, deleted] = [await say(owner, "a draft"), await say(owner, "a mistake")];
    const before = await open(member, "team");
    await relay.restart();
    await before.ended();

    const regretted = await say(owner, "@member a leaked password");
    await owner.ok("PATCH", `/rooms/team/messages/${edited.id}`, { content: "the final text" });
    for (const { id } of [deleted, regretted]) await owner.ok("DELETE", `/rooms/team/messages/${id}`);
    const after = await open(member, "team", { after: before.lastSeq() });
    await say(owner, "live again");
    await arrival(after, "live again");

    expect(after.frames).toMatchObject([
      { type: "message_updated", message: { content: "the final text" } },
      { type: "message_deleted", messageId: deleted.id, channelId: null },
      { type: "message_deleted", messageId: regretted.id },
      { type: "message" },
    ]);
  });

  test("a replay that meets new writes has each message once and in order", async () => {
    const { owner, member, general, secret } = await startTeam();
    await owner.ok("POST", `/rooms/team/channels/${secret.id}/members`, { login: "member" });
    const after = (await open(member, "team")).lastSeq();
    const write = () =>
      Promise.all(Array.from({ length: 250 }, (_, n) => say(owner, "x".repeat(900), n % 3 ? general : secret)));
    const sent = await write();
    const [stream, more] = await Promise.all([open(member, "team", { after }), write()]);
    await say(owner, "last");
    await arrival(stream, "last");

    const ids = [...sent, ...more].map(({ id }) => id).sort();
    expect(stream.frames.slice(0, -1).map(({ message }) => message.id)).toEqual(ids);
  });

  test("a gap that is too old, too long or not this server's gets a reset", async () => {
    const { relay, owner, member, room } = await startTeam();
    const firstFrame = async (after) => {
      const stream = await open(member, "team", { after });
      return eventually(() => stream.frames[0]);
    };
    const start = (await open(member, "team")).lastSeq();
    await say(owner, "long ago");
    expect(await firstFrame(start + 1000)).toMatchObject({ type: "sync", reset: true });
    relay.advanceClock(7 * DAY + SECOND);
    expect(await firstFrame(start)).toMatchObject({ type: "sync", reset: true, messages: [{ content: "long ago" }] });

    await relay.ctx.db.write((tx) => {
      for (let n = 0; n < 5001; n++) emitInRoom(tx, room.id, "room_updated", {}, relay.now());
    });
    expect(await firstFrame(start + 1)).toMatchObject({ type: "sync", reset: true });
    expect(await firstFrame(start + 2)).toMatchObject({ type: "room_updated", seq: start + 3 });
  });

  test.each([
    [
      "removal from the whitelist",
      4403,
      ({ owner, entries }) => owner.ok("DELETE", `/rooms/team/whitelist/${entries.member.id}`),
    ],
    ["revoking the token", 4401, ({ member }) => member.ok("DELETE", `/tokens/${member.tokenId}`)],
    [
      "revoking it by command",
      4401,
      ({ relay, member }) => runRelay(["token", "revoke", member.tokenId], { env: relay.env }),
    ],
    [
      "disabling the user",
      4401,
      async ({ relay }) => (await relay.user("admin")).ok("PATCH", "/users/member", { disabled: true }),
    ],
  ])("%s ends the stream before anything else is said", async (_action, code, act) => {
    const team = await startTeam();
    const [ofMember, ofLead] = [await open(team.member, "team"), await open(team.lead, "team")];
    await act(team);
    await say(team.owner, "afterwards");
    await arrival(ofLead, "afterwards");
    expect(await ofMember.ended()).toEqual(open === openSocket ? { code } : {});
    expect(types(ofMember)).toEqual(["sync"]);
  });

  test("gating a room ends outsiders' streams, and signing out ends that session's", async () => {
    const { relay, owner, outsider } = await startTeam();
    await owner.ok("PUT", "/rooms/team/whitelist-mode", { enabled: false });
    const headers = { Cookie: await relay.cookie("member") };
    const [ofOutsider, ofSession] = [await open(outsider, "team"), await open({ url: relay.url, headers }, "team")];

    await owner.ok("PUT", "/rooms/team/whitelist-mode", { enabled: true });
    await ofOutsider.ended();
    await ofSession.frame("room_updated");
    await postForm(`${relay.url}/auth/logout`, {}, headers);
    await ofSession.ended();
    await expect(open(outsider, "team")).rejects.toThrow("refused");
  });

  test("presence is announced when it begins and when it lapses", async () => {
    const { relay, owner, member } = await startTeam();
    const stream = await open(member, "team");
    await owner.ok("POST", "/presence/heartbeat");
    await owner.ok("POST", "/presence/heartbeat");
    expect((await member.ok("GET", "/presence")).presence).toMatchObject([{ login: "owner" }]);
    relay.advanceClock(75 * SECOND);
    expect((await member.ok("GET", "/presence")).presence).toEqual([]);

    await stream.frame("presence", ({ online }) => !online);
    expect(stream.ofType("presence").map(({ user, online }) => [user.login, online])).toEqual([
      ["owner", true],
      ["owner", false],
    ]);
  });
});

test("SSE gives each frame's seq as its id", async () => {
  const { owner, member } = await startTeam();
  const stream = await openSse(member, "team");
  await say(owner, "two\n\nlines");
  const { seq } = await arrival(stream, "two\n\nlines");
  expect(stream.events.at(-1)).toMatchObject({ event: "room", id: String(seq) });
});
