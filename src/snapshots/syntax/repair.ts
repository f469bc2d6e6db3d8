import type { Language } from "../languages.ts";
import { maskedLines } from "../lines/mask.ts";

type Substitution = [RegExp, string];

const TYPESCRIPT: Substitution[] = [
  [/(?<=[<,]\s{0,40}|^[ \t]{1,40})(?:in out|in|out) (?=[A-Z]\w*(?:[,>]| extends\b| =|$))/gm, ""],
  [/(?<=[^\\/[])\\`/g, "'"],
  [/^export type (?=\*)/gm, "export "],
  [/\baccessor (?=[#\w$]+[\s:=;?!])/g, ""],
];

const RUST: Substitution[] = [
  [
    /(?:~const|\[const\]) |(?<=\bimpl(?:<.{0,200}>)? )const |\bauto (?=trait )|\bbox (?=\w)|\bsafe (?=fn |static )/g,
    "",
  ],
  [/\bunsafe (?=extern(?: "\w+")? \{)| \+ use<[^>\n]*>/g, ""],
  [/\basync (?=(?:move )?\|)/g, ""],
  [/\btry!/g, "attempt!"],
  [/&raw (?:const|mut) /g, "&"],
  [/^([ \t]*)pub macro (\w+)[^{]{0,400}\{/gm, "$1#[macro_export] macro_rules! $2 {} rules! {"],
  [/^([ \t]*)(?:pub\(\w+\) )?macro \w+[^{]{0,400}\{/gm, "$1rules! {"],
];

const SUBSTITUTIONS: Partial<Record<Language, Substitution[]>> = { ts: TYPESCRIPT, tsx: TYPESCRIPT, rust: RUST };

/** Python's type parameters, as in `class Box[T = int]`, whose defaults the grammar lacks. */
const TYPE_PARAMETERS = /(?<=^[ \t]{0,40}(?:(?:async )?def|class|type) \w{1,100})\[.*?\](?=[(:]| =)/gm;
const TYPE_DEFAULT = / ?= ?(?:[^,[\]]|\[[^\]]*\])+/g;

/** Rewrites valid syntax that the grammars do not know into its nearest form that they do. */
export function repair(text: string, language: Language): string {
  if (language === "python") return text.replace(TYPE_PARAMETERS, (list) => list.replace(TYPE_DEFAULT, ""));
  let repaired = text;
  for (const [pattern, replacement] of SUBSTITUTIONS[language] ?? []) repaired = repaired.replace(pattern, replacement);
  return language === "ts" || language === "tsx" ? separateCallSignatures(repaired, language) : repaired;
}

/** Without a semicolon before it, the `<T>` of a call signature is read as part of the type on the line above. */
function separateCallSignatures(text: string, language: Language): string {
  const lines = text.split("\n");
  let previous = "";
  for (const [at, line] of maskedLines(text, language).entries()) {
    if (/^\s*<([A-Z]|const |$)/.test(line) && /([\w)\]}"]|[^=]>|^>)$/.test(previous)) lines[at] = `;${lines[at]}`;
    previous = line.trim() || previous;
  }
  return lines.join("\n");
}
