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
