import { beforeAll, expect, test } from "bun:test";
import { saveNotes } from "./notes.ts";

let find, writer;
beforeAll(async () => {
  const notes = {
    both: { title: "Storage", content: "Redis caches what Postgres stores." },
    redis: { title: "Cache plan", content: "Redis is fast. 東京で使う。" },
    postgres: { title: "Archive", content: "Postgres stores what is cold, in a café." },
    titled: { title: "Redis outage", content: "It fell over at noon." },
  };
  ({ find, writer } = await saveNotes(notes, { shared: true }));
});

const WELL_FORMED = [
  ["redis AND postgres", "both"],
  ["fast OR cold", "postgres redis"],
  ["redis NOT postgres", "redis titled"],
  ["(fast OR cold) AND redis", "redis"],
  ["fast OR cold AND redis", "redis"],
  ["redis NOT (fast OR noon)", "both"],
  ['"postgres stores what"', "postgres"],
  ['"stores postgres"', ""],
  ['"postgres stores" NOT cold', "both"],
  ["postg*", "both postgres"],
  ['"redis cach"*', "both"],
  ["title:redis", "titled"],
  ["content:redis", "both redis"],
  ['title:"cache plan"', "redis"],
  ["title:arch*", "postgres"],
  ["title:(storage OR archive)", "both postgres"],
  ["東京 AND redis", "redis"],
  ["CAFE AND cold", "postgres"],
];

const found = async (query, more) => (await find(query, more)).sort().join(" ");

test.each([
  ...WELL_FORMED,
  ["redis AND NOT postgres", "redis titled"],
  ["“postgres stores what”", "postgres"],
  ["storing AND cached", "both"],
  ["title:redis fast", "titled"],
  ['"postgres stores" fast', "both postgres"],
  ['what about "an absent phrase" at noon', "titled"],
  ["fast and cold", "postgres redis"],
])("%s finds %j", async (query, names) => {
  expect(await found(query)).toBe(names);
});

test.each([
  ...WELL_FORMED,
  ["redis postgres", "both"],
  ["NEAR(redis postgres, 2)", "both"],
  ["NEAR(redis postgres, 1)", ""],
])("as FTS5, %s finds %j", async (query, names) => {
  expect(await found(query, { syntax: "fts5" })).toBe(names);
});

test.each([
  '"noon',
  "noon AND",
  "OR noon",
  "NOT noon",
  "(noon",
  "noon)",
  "noon) OR (noon",
  "tags:noon",
  "noon-ish",
  "*noon",
  "noon?",
])("the malformed %s is plain words, or an error as FTS5", async (query) => {
  expect(await found(query)).toBe("titled");
  const { status, body } = await writer.get("/notebook/search", { query, syntax: "fts5" });
  expect([status, body.error]).toEqual([400, "FTS_INVALID_QUERY"]);
  expect(body.message).toContain("not a valid FTS5 query");
});
