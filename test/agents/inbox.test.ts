import { expect, spyOn, test } from "bun:test";
import { connectMcp } from "../support/mcp.ts";
import { connectWithOAuth } from "../support/oauth.ts";
import { startRelay } from "../support/relay.ts";
import { contents, reply, say, startTeam } from "../support/team.ts";
import { eventually } from "../support/wait.ts";

/** Begins a wait, and resolves once the server is in it. */
async function waiting(relay, mcp, input = {}) {
  const subscribe = spyOn(relay.ctx.events, "subscribe");
  const result = mcp.attempt("read_inbox", { wait_seconds: 50, ...input });
  await eventually(() => subscribe.mock.calls.length > 0);
  subscribe.mockRestore();
  return { result };
}

test("what arrived while no agent was listening is there at the next read, even after a restart", async () => {
  const { relay, lead, member, general, secret } = await startTeam();
  const mcp = await connectMcp(member);
  const { next_cursor } = await mcp.call("read_inbox");
  await say(lead, "@member a mention", general);
  await say(lead, "@member where you cannot see", secret);
  await say(lead, "a DM", await lead.ok("POST", "/rooms/team/direct", { logins: ["member"] }));
  await reply(lead, await say(member, "a question", general), "a reply");
  await member.ok("PUT", "/rooms/team/read", { channelId: general.id });
  await relay.restart();

  const inbox = await mcp.call("read_inbox", { cursor: next_cursor });
  expect(inbox.messages).toMatchObject([
    { kind: "mention", room: "team", channel: "general", author: "lead", content: "@member a mention" },
    { kind: "dm", channel: "@lead", unread: true },
    { kind: "reply", content: "a reply", thread: expect.stringMatching(/^thr_/) },
  ]);
  expect(await mcp.call("read_inbox")).toEqual(inbox);
  const later = await mcp.call("read_inbox", { cursor: inbox.next_cursor, wait_seconds: 0.05 });
  expect(later).toEqual({ messages: [], next_cursor: inbox.next_cursor });
});

test("deleted messages and lost rooms leave the inbox", async () => {
  const { owner, lead, member, entries } = await startTeam();
  const mcp = await connectMcp(member);
  await lead.ok("DELETE", `/rooms/team/messages/${(await say(lead, "@member oops")).id}`);
  await say(lead, "@member kept");
  expect(contents((await mcp.call("read_inbox")).messages)).toEqual(["@member kept"]);
  await owner.ok("DELETE", `/rooms/team/whitelist/${entries.member.id}`);
  expect((await mcp.call("read_inbox")).messages).toEqual([]);
});

test("a backlog is read page by page, each message once", async () => {
  const { lead, member } = await startTeam();
  const texts = Array.from({ length: 70 }, (_, index) =>
    `@member ${index} ${"x".repeat(index < 10 ? 0 : 3000)}`.trim(),
  );
  for (const text of texts) await say(lead, text);
  const mcp = await connectMcp(member);
  const latest = await mcp.call("read_inbox");
  expect([latest.has_older, latest.messages.at(-1).content]).toEqual([true, texts.at(-1)]);

  const read = [];
  for (let page = { truncated: true, next_cursor: 0 }; page.truncated; read.push(...contents(page.messages))) {
    page = await mcp.call("read_inbox", { cursor: page.next_cursor });
  }
  expect(read).toEqual(texts);
  expect((await mcp.failure("read_inbox", { cursor: 9999 })).message).toContain("not one that read_inbox gave");
  expect((await mcp.failure("read_inbox", { wait_seconds: 51 })).message).toContain("at most 50");
});

test("a wait ends with the next mention", async () => {
  const { relay, lead, member } = await startTeam();
  const { result } = await waiting(relay, await connectMcp(member));
  await say(lead, "not for anyone");
  await say(lead, "@member now");
  expect(contents((await result).value.messages)).toEqual(["@member now"]);
});

test("a wait ends when Relay stops, with a cursor to go on from", async () => {
  const { relay, member } = await startTeam();
  const { result } = await waiting(relay, await connectMcp(member));
  await relay.stop();
  expect(await result).toEqual({ isError: false, value: { messages: [], next_cursor: 0 } });
});

test("a wait ends when its token is revoked", async () => {
  const { relay, member } = await startTeam();
  const { result } = await waiting(relay, await connectMcp(member));
  await member.ok("DELETE", `/tokens/${member.tokenId}`);
  expect((await result).value.error).toBe("UNAUTHORIZED");
});

test("a wait ends when its connector is revoked", async () => {
  const relay = await startRelay();
  const { result } = await waiting(relay, await connectWithOAuth(`${relay.url}/mcp`));
  const admin = await relay.user("admin");
  const { connectors } = await admin.ok("GET", "/connectors");
  await admin.ok("DELETE", `/connectors/${connectors[0].id}`);
  expect((await result).value.error).toBe("UNAUTHORIZED");
});
