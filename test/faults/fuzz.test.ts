import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { markdown } from "../../src/ui/mod.ts";
import { openSocket } from "../support/streams.ts";
import { reply, say, startTeam } from "../support/team.ts";
import { eventually } from "../support/wait.ts";

// Search queries, OAuth parameters and imports are fuzzed beside their other tests, in more depth.

const runs = (usual) => ({ seed: 1, numRuns: usual * Number(process.env.PROPERTY_RUNS ?? 1) });

const AWKWARD = [
  "",
  " ",
  "\0",
  "\ud800",
  "../..",
  "%",
  "__proto__",
  "constructor",
  "-1",
  "1e400",
  "null",
  "[]",
  "'\"<>",
  "東京",
  "x".repeat(5000),
];
const text = fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: "binary" }));
const anything = fc.oneof(
  text,
  fc.integer(),
  fc.constantFrom(0, 1, 2 ** 53, 0.5, true, null),
  fc.jsonValue({ maxDepth: 2 }),
);

/** What the forms and queries of pages are made of. An operation names its own fields. */
const PAGE_FIELDS = [
  "q",
  "title",
  "content",
  "name",
  "login",
  "channel",
  "message",
  "thread",
  "before",
  "after",
  "next",
  "offset",
  "version",
];

test("no route answers any input with a 500", async () => {
  const { relay, owner, general, room } = await startTeam();
  const message = await say(owner, "a message", general);
  const { entry } = await owner.ok("POST", "/notebook/entries", { title: "notes", content: "an entry" });
  const board = await owner.ok("GET", "/rooms/team/board");
  const card = await owner.ok("POST", `/boards/${board.id}/cards`, { title: "A card" });
  await owner.ok("POST", "/snapshot", { project: "notes", section: "notes", content: "# notes" });
  // Real names, so that input gets past the first check. The room has its id here, as its slug may be changed.
  const real = fc.constantFrom(
    message.id,
    (await reply(owner, message, "a reply")).threadId,
    general.id,
    entry.id,
    board.id,
    card.id,
    "member",
    "notes",
  );
  const cookie = await relay.cookie("owner");
  const isEndless = ({ path }) => /logout|stream$/.test(path);

  for (const route of relay.app.routes.filter((route) => !isEndless(route))) {
    const op = relay.app.operations.find(
      (op) => op.route?.method === route.method && route.path === `/relay-api${op.route.path}`,
    );
    const names = op ? Object.keys(op.input.shape).filter((name) => name !== "wait_seconds") : PAGE_FIELDS;
    const fields = fc.record(Object.fromEntries(names.map((name) => [name, fc.oneof(real, anything)])), {
      requiredKeys: [],
    });
    const param = fc.oneof({ arbitrary: real, weight: 3 }, { arbitrary: text, weight: 1 });

    for (const [input, ...params] of await fc.sample(fc.tuple(fields, param, param), runs(20))) {
      const path = route.path.replace(/:(\w+)/g, (_, name) =>
        ["room", "slug"].includes(name) ? room.id : encodeURIComponent((params.shift() ?? "").toWellFormed()),
      );
      const form = new URLSearchParams(
        Object.entries(input).map(([name, value]) => [name, typeof value === "string" ? value : JSON.stringify(value)]),
      );
      const response = await fetch(relay.url + path + (route.method === "GET" ? `?${form}` : ""), {
        method: route.method,
        headers: { Cookie: cookie },
        body: route.method === "GET" ? undefined : op ? JSON.stringify(input) : form,
        redirect: "manual",
      });
      await response.bytes();
      const failed = response.status >= 500 && relay.logs.findLast(({ level }) => level === "error");
      expect(failed, `${route.method} ${path} ${JSON.stringify(input)}`.slice(0, 500)).toBe(false);
    }
  }
});

test("every socket frame gets an ack or an error, and the socket stays open", async () => {
  const { member, general } = await startTeam();
  const socket = await openSocket(member, "team");
  const fields = {
    content: anything,
    clientMsgId: anything,
    channelId: fc.oneof(fc.constant(general.id), anything),
    attachmentIds: anything,
  };
  const frame = fc.oneof(
    text,
    fc.json(),
    fc
      .record({ type: fc.oneof(fc.constant("send"), anything), ...fields }, { requiredKeys: ["type"] })
      .map((it) => JSON.stringify(it)),
  );
  const frames = await fc.sample(frame, runs(400));
  for (const one of frames) socket.send(one);
  await eventually(() => socket.ofType("ack").length + socket.ofType("error").length === frames.length);
  expect(socket.ofType("ack")).not.toBeEmpty();
  expect(socket.ofType("error").map(({ error }) => error)).not.toContain("INTERNAL");
  expect(socket.closed).toBeUndefined();
});

test("any Markdown gives markup of bounded size, with no script, handler or remote load", async () => {
  const PIECES = [
    "*",
    "_",
    "`",
    "```",
    "\n",
    "> ",
    "- ",
    "1. ",
    "|",
    "|-|",
    "[",
    "](",
    ")",
    "![",
    "<",
    ">",
    '"',
    "&#x6a;",
    "\\",
    "@member",
    "javascript:",
    "http://",
    "<script>",
    "<img src=x onerror=y>",
    "\t",
    "\0",
  ];
  const piece = fc.oneof(fc.constantFrom(...PIECES), fc.string({ unit: "binary", maxLength: 4 }));
  const source = fc
    .array(fc.tuple(piece, fc.constantFrom(1, 1, 1, 2, 300)), { maxLength: 30 })
    .map((parts) => parts.map(([part, times]) => part.repeat(times)).join(""));

  const property = fc.property(source, (markdownText) => {
    const { markup } = markdown(markdownText, { breaks: true });
    expect(markup.length).toBeLessThan(100 * markdownText.length + 2000);
    const element = ({ tagName, attributes }) => {
      expect(["script", "img", "iframe", "style"]).not.toContain(tagName);
      for (const [name, value] of attributes) {
        expect(name).not.toMatch(/^(on|hx-|style|src)/);
        if (name === "href") expect(new URL(value, "https://relay.example").protocol).toMatch(/^(https?|mailto):$/);
      }
    };
    new HTMLRewriter()
      .on("*", { element: (it) => element({ tagName: it.tagName, attributes: [...it.attributes] }) })
      .transform(markup);
  });
  await fc.assert(property, runs(500));
});
