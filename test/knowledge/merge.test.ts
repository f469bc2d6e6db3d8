import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { mergeDocuments } from "../../src/knowledge/mod.ts";

const RUNS = { seed: 4, numRuns: Number(process.env.PROPERTY_RUNS ?? 500) };

const lines = (letters) => [...letters].map((letter) => `${letter}\n`).join("");
const merge = (base, ours, theirs, section = "notes") =>
  mergeDocuments({ section, base, ours, theirs, labels: ["ours", "theirs"] });

test.each([
  ["changes apart", "abc", "Abc", "abC", "AbC"],
  ["changes to neighbouring lines", "abc", "Abc", "aBc", "ABc"],
  ["the same change", "abc", "aBc", "aBcd", "aBcd"],
  ["a removal and an addition", "abc", "ac", "abcd", "acd"],
  ["an addition that holds the other's", "a", "axy", "ax", "axy"],
])("%s merge cleanly", (_, base, ours, theirs, merged) => {
  expect(merge(lines(base), lines(ours), lines(theirs))).toEqual({ text: lines(merged), clean: true });
});

test("both texts stand where they differ, except in the decision log", () => {
  const conflict = "a\n<<<<<<< ours\nx\n=======\ny\n>>>>>>> theirs\n";
  expect(merge("a\n", "a\nx\n", "a\ny\n")).toEqual({ text: conflict, clean: false });
  expect(merge("a\n", "a\nx\n", "a\ny\n", "decisions")).toEqual({ text: "a\ny\nx\n", clean: true });
  expect(merge("a\nb\n", "a\n", "a\nB\n").clean).toBe(false);
});

test("with no base, what only one side has is kept", () => {
  expect(merge(undefined, lines("xab"), lines("aby"))).toEqual({ text: lines("xaby"), clean: true });
});

test("front matter merges by key", () => {
  const { text } = merge("Body\n", "---\ntitle: A\n---\nBody\n", "---\nstatus: draft\n---\nBody\nMore\n");
  expect(text).toBe("---\ntitle: A\nstatus: draft\n---\nBody\nMore\n");
});

test("a merge keeps every line that a side added or that both kept, and a clean one no removed line", async () => {
  const edits = fc.array(fc.constantFrom("keep", "keep", "drop", "add", "change", "blank"), { minLength: 8 });
  const base = [..."abcdefgh"];
  const edited = (steps, side) =>
    base.flatMap((line, at) => {
      const added = `${side}${at}`;
      return { keep: [line], drop: [], add: [line, added], change: [added], blank: ["", line, ""] }[steps[at]];
    });
  const property = fc.property(edits, edits, fc.boolean(), (ourSteps, theirSteps, hasBase) => {
    const [ours, theirs] = [edited(ourSteps, "our"), edited(theirSteps, "their")];
    const { text, clean } = merge(hasBase ? base.join("\n") : undefined, ours.join("\n"), theirs.join("\n"));
    const isWanted = (line) => !hasBase || !base.includes(line) || (ours.includes(line) && theirs.includes(line));
    const merged = text.split("\n");
    for (const line of [...ours, ...theirs].filter(Boolean)) {
      if (isWanted(line)) expect(merged).toContain(line);
      else if (clean) expect(merged).not.toContain(line);
    }
  });
  await fc.assert(property, RUNS);
});
