import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { decodeText } from "../../src/core/encoding.ts";
import { html } from "../../src/core/html.ts";
import { resultSize, sliceToFit } from "../../src/core/result-size.ts";

const anyText = fc.string({
  unit: fc.oneof(
    fc.constantFrom('"', "\\", "\n", "\0", "🎉", "\ud800", "é"),
    fc.string({ unit: "binary", maxLength: 1 }),
  ),
});

test("slices stay within their budget, and join up to the whole text", async () => {
  const property = fc.property(anyText, fc.integer({ min: 7, max: 40 }), (text, budget) => {
    let joined = "";
    while (joined.length < text.length) {
      const slice = sliceToFit(text, joined.length, budget);
      expect(slice).not.toBe("");
      expect(resultSize(slice) - resultSize("")).toBeLessThanOrEqual(budget);
      joined += slice;
    }
    expect(joined).toBe(text);
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

test("html escapes every value that is not itself html", () => {
  const hostile = `"'><script>&`;
  expect(String(html`<a title="${hostile}">${[html`<b>${0}</b>`, "<i>", null, false]}</a>`)).toBe(
    '<a title="&quot;&#x27;&gt;&lt;script&gt;&amp;"><b>0</b>&lt;i&gt;</a>',
  );
});

test("a stray byte in UTF-8 spoils nothing else", () => {
  const bytes = Buffer.concat([Buffer.from("東京 caf"), Buffer.from([0xe9]), Buffer.from(" 🎌")]);
  expect(decodeText(bytes).text).toBe("東京 café 🎌");
  expect(decodeText(Buffer.from([0xc9, 0x93, 0x20, 0xe9, 0x20, 0xfc])).text).toBe("É“ é ü");
});

test.each(["これはめもです。ここに、かきます。つづきも、あります。", "設計方針を決定した。認証基盤は来月移行する。"])(
  "UTF-16 with no mark and no ASCII is recognised: %s",
  (text) => {
    expect(decodeText(Buffer.from(text, "utf16le"))).toEqual({ text, encoding: "utf-16le", hasBom: false });
    expect(decodeText(Buffer.from(text, "utf16le").swap16())).toEqual({ text, encoding: "utf-16be", hasBom: false });
  },
);

test("a NUL in UTF-8 does not make it UTF-16", () => {
  const text = "A line of text\n\0and then another";
  expect(decodeText(Buffer.from(text))).toEqual({ text, encoding: "utf-8", hasBom: false });
  expect(decodeText(Buffer.from(` ${text} `)).encoding).toBe("utf-8");
});
