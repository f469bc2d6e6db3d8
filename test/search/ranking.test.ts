import { expect, test } from "bun:test";
import { saveNotes } from "./notes.ts";

const FILLER = "Nothing of interest was said for a while. ";

// Among equals the newer note wins, so each of these saves the better note first.
test.each([
  ["more words", "redis timeout retry", "Retry after a Redis timeout.", "Redis timeout.", "Redis."],
  ["more words, before one word many times", "redis timeout", "A timeout, and later Redis.", "Redis redis redis."],
  ["the exact word, then its forms, then a part", "test", "One test.", "We were testing.", "The latest."],
  [
    "the word, then one that means the same",
    "kyoto photos",
    "In Kyoto: a photo.",
    "In Kyoto: a pic.",
    "In Kyoto: a cab.",
  ],
  ["the subject of a question, before its framing", "did we discuss caching", "On caching.", "We discuss."],
  ["the word as it is accented", "résumé", "Send a résumé.", "Please resume."],
  ["the word as it is not accented", "resume", "Please resume.", "Send a résumé."],
  ["the words in their order", "connection pool", "The connection pool is dry.", "The pool has no connection."],
  [
    "words that stand together",
    "why is billing slow",
    `${FILLER.repeat(40)}Billing got slow.`,
    `Well. ${FILLER.repeat(9)}Slow day. ${FILLER.repeat(30)}Billing is fine.`,
  ],
  ["the right word, before a slip", "from kafka to kafak", "From Kafka to kafak.", "Kafka."],
  [
    "a word that is dwelt on",
    "vacuum",
    "Vacuum daily: vacuum frees pages, so vacuum.",
    "Vacuum daily: it frees pages, so do.",
  ],
  ["a short note, before a long one", "vacuum", "Run vacuum.", `Run vacuum. ${FILLER.repeat(200)}`],
  ["a short hiragana word as well", "すし 銀座", "銀座でおいしいすしを食べた。", "銀座で映画を見た。"],
  ["a corrected word in its place", "kubernets upgrade", "The Kubernetes upgrade.", "An upgrade of Kubernetes."],
  ["the dotted name, then the word", ".env", "設定は.envに書く。", "Read process.env first."],
  ["a whole compound", "東京大学", "東京大学に行く。", "東京にある大学。", "大学に行く。"],
  ["a title, before a passing mention", "oauth", { title: "OAuth", content: "Rotate them." }, "We spoke of OAuth."],
  [
    "a title, in a request",
    "pick up the OAuth design conversation",
    { title: "OAuth design", content: "Rotate them." },
    `${FILLER.repeat(5)}The design of the logo, and a word on OAuth.`,
  ],
])("first comes %s", async (_, query, ...notes) => {
  const { find } = await saveNotes(notes);
  expect(await find(query)).toEqual(Object.keys(notes));
});

test("a rare word counts for more than a common one", async () => {
  const common = Object.fromEntries([1, 2, 3, 4, 5].map((number) => [number, `The server, part ${number}.`]));
  const { find } = await saveNotes({ rare: "The quokka, part 0.", ...common });
  const found = await find("server quokka");
  expect([found[0], found.length]).toEqual(["rare", 6]);
});

test("the words that shape a question match nothing by themselves", async () => {
  const { find } = await saveNotes({ answer: "Retries back off.", chatter: "What did we do about the thing?" });
  expect(await find("What did we do about retries?")).toEqual(["answer"]);
});

test("a word that only means the same finds nothing", async () => {
  const { find } = await saveNotes({ note: "A pic." });
  expect(await find("kyoto photo")).toEqual([]);
});

test("a page of pasted text finds the note that shares its rare words", async () => {
  const { find } = await saveNotes({ wanted: "The quokka ate the zeppelin.", other: FILLER });
  const pasted = `${Array.from({ length: 300 }, (_, index) => `line${index}`).join(" ")} quokka zeppelin`;
  expect((await find(pasted))[0]).toBe("wanted");
});

test("other people's notes change neither the order nor the corrections", async () => {
  const { find, relay } = await saveNotes({ alpha: "The alpha build.", bravo: "The bravo build.", kit: "A kitchen." });
  const before = [await find("alpha bravo"), await find("kitchon")];
  const other = await relay.user("other");
  for (let copy = 0; copy < 10; copy++)
    await other.ok("POST", "/notebook/entries", { title: "T", content: "bravo kitchon" });
  expect([await find("alpha bravo"), await find("kitchon")]).toEqual(before);
  expect(before).toEqual([["bravo", "alpha"], ["kit"]]);
});
