import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { mentionedLogins, splitIntoMessages } from "../../src/chat/mod.ts";
import { link, oneLine, title } from "../../src/integrations/hooks/markdown.ts";
import { fromMrkdwn } from "../../src/integrations/hooks/slack/mrkdwn.ts";
import { shown } from "./shown.ts";

const RUNS = { seed: 6, numRuns: Number(process.env.PROPERTY_RUNS ?? 1000) };
const PIECES = [
  ..."*_`~[]()<>!&#\\|:@-+./ \naé1",
  "@owner",
  "@a_b",
  "&amp;",
  "&#64;",
  "](/x)",
  "```",
  "<b>",
  "<a@b.c>",
];
const hostile = fc.array(fc.constantFrom(...PIECES), { maxLength: 14, size: "max" }).map((pieces) => pieces.join(""));

test("any title reads as itself, in a sentence or a link, and notifies nobody", async () => {
  await fc.assert(
    fc.property(hostile, (text) => {
      const content = `by ${title(text)} in ${link(title(`#1 ${text}`), "https://example.com/a_(b)")} (${title(text)})`;
      const seen = shown(content);
      expect(seen.text).toBe(`by ${oneLine(text)} in ${oneLine(`#1 ${text}`)} (${oneLine(text)})`);
      expect(seen.tags.filter((tag) => tag !== "code")).toEqual(["p", "a"]);
      expect(mentionedLogins(content)).toEqual([]);
    }),
    RUNS,
  );
});

test("an ordinary title is left as it is", () => {
  const text = "[BUG] user_id < 0 in Q&A (again)!";
  expect(title(text)).toBe(text);
});

test("Slack text without <…> makes no link, heading or table, and notifies nobody", async () => {
  await fc.assert(
    fc.property(hostile, (text) => {
      const content = fromMrkdwn(text.replaceAll("<", "&lt;"), { linksNames: false });
      expect(shown(content).tags.filter((tag) => /^(a|h\d|table|hr)$/.test(tag))).toEqual([]);
      expect(mentionedLogins(content)).toEqual([]);
    }),
    RUNS,
  );
});

test("a long text is cut into messages that fit, and loses nothing", async () => {
  const run = fc.tuple(fc.constantFrom("a", "word ", "line\n", "🚀", "é🚀", "\n"), fc.integer({ min: 1, max: 3000 }));
  await fc.assert(
    fc.property(fc.array(run, { minLength: 1, maxLength: 5 }), (runs) => {
      const text = runs.map(([piece, count]) => piece.repeat(count)).join("");
      const parts = splitIntoMessages(text);
      expect(parts.filter((part) => part.length > 4000 || !part.isWellFormed())).toEqual([]);
      expect(parts.join("").replace(/\s/g, "")).toBe(text.replace(/\s/g, ""));
    }),
    { ...RUNS, numRuns: RUNS.numRuns / 10 },
  );
});

test("a code block that is cut stays code on both sides", () => {
  const parts = splitIntoMessages(`Log:\n\`\`\`sh\n${"@owner *a line*\n".repeat(600)}\`\`\`\nThe end`);
  expect(parts).toHaveLength(3);
  expect(parts.flatMap(mentionedLogins)).toEqual([]);
  expect(parts[1]).toStartWith("```sh\n@owner");
  expect(parts[2]).toEndWith("*\n```\nThe end");
});
