import { beforeAll, expect, test } from "bun:test";
import * as fc from "fast-check";
import { localActor } from "../../src/accounts/mod.ts";
import { invoke } from "../../src/core/operation.ts";
import { notebookOperations } from "../../src/notebook/mod.ts";
import { bestPassage, matchRanges } from "../../src/search/mod.ts";
import { saveNotes } from "./notes.ts";

const RUNS = { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 500) };
const SECRET = "redis 東京 .env belongs to another user";

const PIECES = `" " “ ( ) ( ) * ^ : - + { } , ' \\ ~ ! % | . # AND OR NOT NEAR NEAR( title: content: tags: title:( redis postgres
  the 東京 の ｶﾞ ﾞ 서울 ไป .env c++ => é ß İ ½ ㍿ ﷺ 🚀 __proto__ constructor getUser 42 \0 \ud800 \udc00 \u0301 \u200d \ufeff`;
const piece = fc.oneof(
  { weight: 6, arbitrary: fc.constantFrom(...PIECES.split(/[ \n]+/)) },
  { weight: 4, arbitrary: fc.constantFrom(" ", " ", " ", "\n") },
  { weight: 1, arbitrary: fc.string({ unit: "binary", maxLength: 4 }) },
);
const anyText = fc.array(piece, { maxLength: 24, size: "max" }).map((pieces) => pieces.join(""));

let call;
beforeAll(async () => {
  const { relay } = await saveNotes([`Redis and Postgres in 東京. ${PIECES.repeat(20)}`, "the .env"], { shared: true });
  await (await relay.user("other")).ok("POST", "/notebook/entries", { title: SECRET, content: SECRET });
  const operations = notebookOperations(relay.ctx);
  call = (name, input) => invoke(operations[name], localActor(relay.ctx.db, "writer"), input);
});

async function expectOwnEntries(input) {
  const { entries } = await call("search", input);
  expect(entries.map(({ title }) => title)).not.toContain(SECRET);
}

test("no string makes default search fail, or find another user's entry", async () => {
  await fc.assert(
    fc.asyncProperty(anyText, (query) => expectOwnEntries({ query })),
    RUNS,
  );
});

test("as FTS5, a string is either answered or FTS_INVALID_QUERY", async () => {
  const property = fc.asyncProperty(anyText, (query) =>
    expectOwnEntries({ query, syntax: "fts5" }).catch((error) =>
      expect(error).toHaveProperty("code", "FTS_INVALID_QUERY"),
    ),
  );
  await fc.assert(property, RUNS);
});

test.each([
  "(",
  '"',
  '"a" ',
  "a",
  "a ",
  "a*",
  "a.",
  "a OR ",
  "a NOT ",
  "(a AND ",
  "title:",
  "東",
  "の ",
  "aB",
  "\u0301",
  "ﷺ",
  "=",
  " ",
])("%j, repeated to any length, is answered", async (unit) => {
  for (const count of [29, 300, 200_000]) await expectOwnEntries({ query: `${unit.repeat(count)}redis` });
});

test("whatever is saved is found by its own text", async () => {
  let topics = 0;
  const property = fc.asyncProperty(anyText, async (text) => {
    const [title, content] = [`Topic ${++topics}`, `${text.toLowerCase().replace(/["“:]/g, " ")} x`];
    const { entry } = await call("append", { title, content });
    fc.pre(matchRanges(content, content).length > 0);
    expect((await call("search", { query: content, title })).entries).toMatchObject([{ id: entry.id }]);
  });
  await fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 5 });
});

test("a passage is the text at its offset, and ranges are in order", async () => {
  const property = fc.property(anyText, anyText, fc.integer({ min: 2, max: 40 }), (text, query, length) => {
    const passage = bestPassage(text, query, length);
    expect(passage.text.length).toBeLessThanOrEqual(length);
    expect(text.startsWith(passage.text, passage.offset)).toBe(true);
    if (text.isWellFormed()) expect(passage.text.isWellFormed()).toBe(true);
    const edges = [0, ...matchRanges(text, query).flatMap(({ start, end }) => [start, end]), text.length];
    expect(edges).toEqual(edges.toSorted((a, b) => a - b));
  });
  await fc.assert(property, RUNS);
});
