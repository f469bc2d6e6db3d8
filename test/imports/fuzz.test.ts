import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { zipSync } from "fflate";
import { RelayError } from "../../src/core/errors.ts";
import { jsonValues } from "../../src/imports/files/json-values.ts";
import { startRelay } from "../support/relay.ts";
import { chatGpt, claudeAi, compaction, prompt, reply, toolUse, transcript } from "./exports.ts";
import { bytesOf, fileOf, importAs, read } from "./support.ts";

const options = (runs) => ({ seed: 7, numRuns: Number(process.env.PROPERTY_RUNS ?? runs) });

const artifact = { type: "tool_use", name: "artifacts", input: { type: "text/html", title: "T", content: "c" } };
const RECORDS = [
  claudeAi("A", ["Hi", { content: [artifact], parent_message_uuid: "m0" }, { attachments: [{ file_name: "a" }] }]),
  chatGpt("B", ["Hi", "Yes \ue200cite\ue202a\ue201", { text: "More", parent: 0 }]),
  ...Bun.JSONL.parse(transcript([prompt("u1", "Hi"), toolUse("t"), ...compaction("c", "t"), reply("a1", "Yes")])),
  {
    id: "e1",
    created_at: 1,
    source: "s",
    source_label: "S",
    title: "T",
    content: "c",
    meta: { retracts: "e0" },
    room: "lobby",
  },
  { import_history: [[1, 2, "e1"]] },
];
const LINES = RECORDS.map((record) => JSON.stringify(record)).join("\n");
const FILES = [
  JSON.stringify(RECORDS, null, 1),
  LINES,
  Buffer.from(LINES, "utf16le"),
  ...[0, 6].map((level) =>
    zipSync({ "a.jsonl": bytesOf(LINES), "b.md": bytesOf("# B") }, { level, mtime: "2025-01-01" }),
  ),
].map((content) => Buffer.from(bytesOf(content)));

/** Either it is imported, or it is refused before anything is sent. */
async function expectHandled(importing) {
  const failure = await importing.then(
    () => undefined,
    (error) => error,
  );
  if (failure && !(failure instanceof RelayError)) throw failure;
  if (failure) expect(failure.message).toMatch(/^Nothing was imported|expands to more than/);
}

const slotsIn = (value) =>
  value instanceof Object ? Object.keys(value).flatMap((key) => [[value, key], ...slotsIn(value[key])]) : [];

test("no value in any field breaks an import or the server", async () => {
  const member = await (await startRelay()).user("member");
  const odd = fc.constantFrom(
    undefined,
    "",
    " ",
    "\0",
    "\ud800",
    "__proto__",
    "n0",
    "m1",
    "u1",
    "x".repeat(600),
    -1,
    1e300,
    0.5,
    "9999-99-99",
    { toString: 1 },
  );
  const changes = fc.array(fc.tuple(fc.nat(), fc.oneof(odd, fc.jsonValue({ maxDepth: 2 }))), {
    minLength: 1,
    maxLength: 25,
  });
  const property = fc.asyncProperty(changes, async (changes) => {
    const records = structuredClone(RECORDS);
    const slots = slotsIn(records);
    for (const [at, value] of changes) slots[at % slots.length][0][slots[at % slots.length][1]] = value;
    await expectHandled(importAs(member, fileOf(records)));
  });
  await fc.assert(property, options(120));
});

test("no damage to a file's bytes breaks a reader", async () => {
  const damage = fc.array(
    fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 255, ...Buffer.from('"\\[]{},\n')))),
    { maxLength: 12 },
  );
  const property = fc.asyncProperty(
    fc.nat(FILES.length - 1),
    damage,
    fc.option(fc.nat(), { freq: 2 }),
    async (which, damage, cut) => {
      const bytes = Buffer.from(FILES[which]);
      // Every other change falls near the end, where a zip has its directory.
      for (const [at, byte] of damage) bytes[at % 2 ? at % bytes.length : bytes.length - 1 - ((at / 2) % 130)] = byte;
      await expectHandled(read(fileOf(cut === null ? bytes : bytes.subarray(0, cut % bytes.length))));
    },
  );
  await fc.assert(property, options(250));
});

test("a list gives the values that JSON.parse gives, wherever its chunks end", async () => {
  const property = fc.asyncProperty(
    fc.array(fc.jsonValue()),
    fc.nat(2),
    fc.integer({ min: 1, max: 9 }),
    async (values, indent, size) => {
      const bytes = Buffer.from(JSON.stringify(values, null, indent));
      const chunks = Array.from({ length: bytes.length / size + 1 }, (_, n) =>
        bytes.subarray(n * size, (n + 1) * size),
      );
      const found = await Array.fromAsync(jsonValues({ head: bytes, chunks }, "a.json"), ({ value }) => value);
      expect(found).toEqual(JSON.parse(bytes.toString()));
    },
  );
  await fc.assert(property, options(200));
});

// Any of these would outlast the test if a pattern took quadratic time.
test("megabytes of unclosed markup do not hang a reader", async () => {
  const pieces = [
    "<system-reminder>",
    '<antArtifact a="',
    "\ue200",
    "【",
    ":::writing{",
    ":::writing{}\n",
    "-----BEGIN PRIVATE KEY-----",
    "eyJ-",
    "sk-",
    "://a:",
    "token=",
    "`",
    " ",
    "\n",
    "#",
    "\x1b[",
  ];
  const text = pieces.map((piece) => `a${piece.repeat(300_000 / piece.length)}a`).join("");
  const records = [claudeAi("A", ["Hi", text]), chatGpt("B", ["Hi", text]), prompt("u1", text)];
  expect((await read(fileOf(records))).records.length).toBeGreaterThanOrEqual(3);
  expect((await read(fileOf(text, "a.md"))).records).toHaveLength(1);
});
