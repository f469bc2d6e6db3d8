import { basename, extname } from "node:path";
import type { Source } from "../files/source.ts";
import type { Note } from "../records.ts";
import { timeOf } from "./loose.ts";
import { cleaned, oneLine } from "./prose.ts";

const FRONT_MATTER = /^---\n(.{0,10000}?)\n---(?:\n|$)/s;

export function readNote({ name, modifiedAt }: Source, decoded: string): Note {
  const text = cleaned(decoded);
  const [block = "", properties = ""] = FRONT_MATTER.exec(text) ?? [];
  const property = (key: string) =>
    (new RegExp(`^${key}:(.*)$`, "m").exec(properties)?.[1] ?? "").trim().replace(/^(["'])(.*)\1$/, "$2");
  const titles = [firstHeading(text.slice(block.length)), property("title"), basename(name, extname(name))];
  return {
    kind: "note",
    file: oneLine(name) || "Untitled",
    title: titles.map((title) => oneLine(title)).find(Boolean) ?? "Untitled",
    text,
    at: timeOf(property("created")) ?? timeOf(property("date")) ?? modifiedAt,
  };
}

function firstHeading(text: string): string {
  let fence: string | undefined;
  let above = "";
  let beginsParagraph = true;
  for (const [whole] of text.matchAll(/^.*$/gm)) {
    const line = whole.slice(0, 2000).trimEnd();
    const marks = /^ {0,3}(`{3,}|~{3,})/.exec(line)?.[1];
    if (fence || marks) {
      fence = fence && marks?.startsWith(fence) ? undefined : (fence ?? marks);
      above = "";
      continue;
    }
    const heading = /^ {0,3}#{1,6}[ \t]+(.+)/.exec(line)?.[1];
    if (heading) return heading.replace(/ #+$/, "");
    if (above && /^(={3,}|-{3,})$/.test(line)) return above;
    above = beginsParagraph ? line : "";
    beginsParagraph = line === "";
  }
  return "";
}
