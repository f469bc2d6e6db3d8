import { expect, test } from "bun:test";
import { openSocket } from "../support/streams.ts";
import { contents, say, startTeam } from "../support/team.ts";
import { eventually } from "../support/wait.ts";

test("a sent frame comes back as a message and then an ack, and a repeat only as an ack", async () => {
  const { member, general } = await startTeam();
  const socket = await openSocket(member, "team", { path: "/relay-api/ws/rooms" });
  const frame = { type: "send", clientMsgId: "c_42", content: "hi", channelId: general.id };
  socket.send(frame);
  await socket.frame("ack");
  socket.send(frame);
  await eventually(() => socket.frames.length === 4);

  const { message } = socket.frames[1];
  const ack = { type: "ack", clientMsgId: "c_42", serverId: message.id, createdAt: message.createdAt };
  expect(socket.frames.slice(1)).toEqual([
    { type: "message", seq: expect.any(Number), clientMsgId: "c_42", message },
    ack,
    ack,
  ]);
});

test("frames sent quickly are stored in the order sent", async () => {
  const { member } = await startTeam();
  const socket = await openSocket(member, "team");
  const texts = Array.from({ length: 60 }, (_, n) => `m${n}`);
  for (const content of texts) socket.send({ type: "send", content, channelId: null });
  await eventually(() => socket.ofType("ack").length === 60);
  expect(contents((await member.ok("GET", "/rooms/team/messages?limit=100")).messages)).toEqual(texts);
});

test("a frame with a threadId is a reply", async () => {
  const { member } = await startTeam();
  const thread = await member.ok("POST", `/rooms/team/messages/${(await say(member, "head")).id}/thread`);
  const socket = await openSocket(member, "team");
  socket.send({ type: "send", content: "an answer", threadId: thread.id });
  expect(await socket.frame("thread_reply")).toMatchObject({ threadId: thread.id, reply: { content: "an answer" } });
});

test("a bad frame gets an error, and the socket stays open", async () => {
  const { relay, member, secret } = await startTeam();
  const socket = await openSocket(member, "team");
  const reader = await openSocket(await relay.user("member", { scopes: ["chat:read"] }), "team");
  const answerTo = (stream, frame) => {
    const count = stream.frames.length;
    stream.send(frame);
    return eventually(() => stream.frames[count]);
  };
  const send = (fields) => ({ type: "send", clientMsgId: "c1", content: "hi", ...fields });

  expect(await answerTo(socket, "{oops")).toMatchObject({ type: "error", error: "INVALID_JSON" });
  expect(await answerTo(socket, "[]")).toMatchObject({ error: "INVALID_INPUT" });
  expect(await answerTo(socket, { type: "constructor" })).toMatchObject({ error: "INVALID_INPUT" });
  expect(await answerTo(socket, send({ content: "x".repeat(5000) }))).toMatchObject({
    clientMsgId: "c1",
    error: "INVALID_INPUT",
  });
  expect(await answerTo(socket, send({ channelId: secret.id }))).toMatchObject({ error: "NOT_FOUND" });
  expect(await answerTo(reader, send())).toMatchObject({ error: "INSUFFICIENT_SCOPE" });
  expect(await answerTo(socket, { type: "ping" })).toEqual({ type: "pong" });
});

test("a cookie opens a socket only from Relay's own origin", async () => {
  const { relay } = await startTeam();
  const cookie = await relay.cookie("member");
  const from = (origin) => openSocket({ url: relay.url, headers: { Cookie: cookie, Origin: origin } });
  expect((await from(relay.url)).frames).toMatchObject([{ type: "sync" }]);
  await expect(from("https://elsewhere.example")).rejects.toThrow("refused");
});

test("a request that is no upgrade, or has a bad cursor, is told so", async () => {
  const { member } = await startTeam();
  expect((await member.get("/ws/rooms/team")).body.message).toContain("takes a WebSocket");
  expect((await member.get("/rooms/team/stream", { after: "-1" })).body.message).toContain("after must be");
});
