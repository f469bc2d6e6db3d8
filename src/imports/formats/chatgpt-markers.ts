import { embeddedJson, fieldsOf, listOf, textOf } from "./loose.ts";

// U+E200 kind U+E202 argument U+E202 argument U+E201. A reply that was stopped may end inside one.
const MARKER = /( ?)\ue200(?:([^\ue200\ue201]*)\ue201|[\w\ue202]*)/g;
const OLDER_CITATION =
  / ?(?:【[^【】†\n]{0,40}†[^【】\n]{0,300}】|:{1,2}contentReference\[oaicite:\d+\]\{index=\d+\})/g;
const WRITING_BLOCK = /^:::writing\{.*\}\n((?:(?!:::).*\n)*):::$/gm;

/** Drops citations and widgets, and keeps the words of the markers that stand for part of a sentence. */
export function withoutMarkers(text: string): string {
  return text
    .replace(MARKER, (_, space, inside = "") => {
      const words = wordsOf(inside.split("\ue202"));
      return words && space + words;
    })
    .replace(/[\ue201-\ue206]/g, "")
    .replace(OLDER_CITATION, "")
    .replace(WRITING_BLOCK, "$1");
}

function wordsOf([kind = "", first = "", second = ""]: string[]): string {
  if (kind.endsWith("entity") || kind === "product") return textOf(listOf(embeddedJson(first))[1]);
  if (kind === "url" || kind === "link_title") return /^https?:/.test(second) ? `[${first}](${second})` : first;
  if (kind !== "genui") return "";
  const formula = Object.entries(fieldsOf(embeddedJson(first))).find(([widget]) => widget.startsWith("math"));
  return formula ? `$$${textOf(fieldsOf(formula[1]).content)}$$` : "";
}
