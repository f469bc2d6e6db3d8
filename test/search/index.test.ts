import { Database } from "bun:sqlite";
import { expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { WORD_BATCH } from "../../src/search/layout.ts";
import { checkIndex, indexDocument, removeDocument, search } from "../../src/search/mod.ts";
import { isLarge } from "../../src/search/off-thread.ts";
import { createCorpus } from "../bench/corpus.ts";
import { startRelay } from "../support/relay.ts";
import { saveNotes } from "./notes.ts";

async function startIndex() {
  const { ctx } = await startRelay();
  return {
    db: ctx.db,
    put: (tx, key, text) => indexDocument(tx, { kind: "knowledge", key, scopes: ["here"], text }),
    find: async (query) =>
      (await search(ctx, { kind: "knowledge", scopes: ["here"], query, limit: 9 })).map(({ key }) => key),
  };
}

test("a document is replaced, and removed, by its key", async () => {
  const { db, put, find } = await startIndex();
  await db.write((tx) => put(tx, 1, "first"));
  await db.write((tx) => put(tx, 1, "second version, which is much longer"));
  expect([await find("first"), await find("second")]).toEqual([[], [1]]);
  await db.write((tx) => removeDocument(tx, "knowledge", 1));
  expect(await find("second")).toEqual([]);
});

test("words of a write that failed are learnt when they come again", async () => {
  const { db, put, find } = await startIndex();
  const failed = db.write((tx) => {
    put(tx, 1, "migrating");
    throw new Error("Refused");
  });
  await expect(failed).rejects.toThrow("Refused");
  await db.write((tx) => put(tx, 2, "migrating"));
  expect([await find("migration"), await find("grat")]).toEqual([[2], [2]]);
});

test("every word is found by its middle, however the vocabulary grew", async () => {
  const { db, put, find } = await startIndex();
  const middles = Array.from(
    { length: 3 * WORD_BATCH + 50 },
    (_, at) => `q${at.toString(36).replace(/\d/g, (digit) => "αβγδεζηθικ"[digit])}q`,
  );
  const documents = [1, WORD_BATCH - 2, 1, 1, 2 * WORD_BATCH, 49].map((size) => middles.splice(0, size));
  for (const [key, words] of documents.entries())
    await db.write((tx) => put(tx, key, words.map((word) => `x${word}x`).join(" ")));
  for (const [key, words] of documents.entries()) {
    for (const word of [...words.slice(0, 3), ...words.slice(-3), words[words.length >> 1]])
      expect(await find(word)).toContain(key);
  }
});

test("a large database is searched in the worker, which sees each acknowledged entry", async () => {
  const { relay, writer, find } = await saveNotes({ small: "A quokka.", long: createCorpus().text(20_000) });
  await writer.ok("POST", "/notebook/entries", { title: "Ballast", content: " ".repeat(8_000_000) });
  expect(isLarge(relay.ctx.db)).toBe(true);
  expect(await find("quokkas")).toEqual(["small"]);
  for (const query of ["zeppelin", "wombat", "narwhal"]) {
    const { entry } = await writer.ok("POST", "/notebook/entries", { title: "New", content: query });
    expect((await writer.get("/notebook/search", { query })).body.entries).toMatchObject([{ id: entry.id }]);
  }
  expect((await writer.get("/notebook/search", { query: "a AND", syntax: "fts5" })).body.error).toBe(
    "FTS_INVALID_QUERY",
  );
});

test.each([
  ["SELECT 1", []],
  ["DELETE FROM notebook_entries WHERE key = 1", ["The notebook index holds 1 that notebook_entries does not."]],
  [
    "INSERT INTO search_notebook (search_notebook) VALUES ('delete-all')",
    ["The notebook index lacks 2 of the rows in notebook_entries."],
  ],
])("after %s, checkIndex reports %j", async (sql, problems) => {
  const { relay } = await saveNotes(["One note.", "Another note."]);
  relay.ctx.db.maintain((sqlite) => sqlite.run(sql));
  using sqlite = new Database(relay.ctx.settings.dbPath, { readonly: true });
  expect(checkIndex(sqlite)).toEqual(problems);
});

test("checkIndex reports a page that the disk lost", async () => {
  const { relay } = await saveNotes(["One note."]);
  const { db, settings } = relay.ctx;
  const { rootpage } = db.get("SELECT rootpage FROM sqlite_schema WHERE name = 'search_notebook_data'");
  const { page_size } = db.get("PRAGMA page_size");
  await relay.stop();
  writeFileSync(
    settings.dbPath,
    readFileSync(settings.dbPath).fill(0, (rootpage - 1) * page_size, rootpage * page_size),
  );
  using sqlite = new Database(settings.dbPath, { readonly: true });
  expect(checkIndex(sqlite)).toEqual([expect.stringContaining("The index search_notebook is damaged")]);
});
