import type { Language } from "../languages.ts";
import { commentText, docLine } from "../text/doc-line.ts";
import { HIDDEN, joinLines } from "../text/signature.ts";
import { indentOf } from "./mask.ts";

const MAX_LINES = 60;
const MAX_LENGTH = 8_000;
const TOKEN = /[=-]>|::|[@#]\[?[\w.:]+ ?\(|[\p{ID_Continue}$]+|[\s\S]/gu;
const ANNOTATION = /^\s*(@(?!interface\b)[\w.]+|#?\[)/;

/** The signature that starts on this masked line: up to its body or value, and without its default values. */
export function headerAt(masked: string[], line: number, language: Language): string {
  const text = continuation(masked, line);
  const isBlock = language === "python" && /^\s*(async|def|class)\b/.test(text);
  let header = "";
  let [depth, angles] = [0, 0];
  // While a value is being passed over, the depth at which it began.
  let valueDepth: number | undefined;
  for (const [token] of text.matchAll(TOKEN)) {
    const isEmptyType = token === "{" && language === "go" && /(interface|struct)$/.test(header);
    const ends = /^([;\n]|=>)$/.test(token) || (token === "{" && !isEmptyType) || (token === ":" && isBlock);
    if (depth === 0 && (ends || (angles === 0 && /^[=,]$/.test(token) && !continuesList(header, token)))) break;
    if (/^[)\]}]$/.test(token) && --depth < 0) break;
    if (valueDepth !== undefined && (depth < valueDepth || (depth === valueDepth && token === ",")))
      valueDepth = undefined;
    const opensArguments =
      token.endsWith("(") && (token.length > 1 || (valueDepth === undefined && isCall(header, depth, language)));
    if (valueDepth === undefined) {
      header += token;
      if (depth === 0 && token === "<") angles++;
      if (depth === 0 && token === ">" && angles > 0) angles--;
      const opensDefault = depth > 0 && (token === "=" || (token === ":" && language === "ruby"));
      if (opensDefault) [header, valueDepth] = [`${header} ${HIDDEN}`, depth];
      if (opensArguments) [header, valueDepth] = [header + HIDDEN, depth + 0.5];
    }
    if (opensArguments || /^[([{]$/.test(token)) depth++;
    if (token.startsWith("#[")) depth++;
  }
  return joinLines(header);
}

/** Whether a bracket after this text opens arguments, which are values, and not parameters. */
function isCall(header: string, depth: number, language: Language): boolean {
  return language === "python" ? depth > 0 && /\w$/.test(header) : /\bclass .*\bextends /s.test(header);
}

/** A comma outside brackets ends a member, but not `implements A, B`. */
function continuesList(header: string, token: string): boolean {
  return token === "," && /\b(extends|implements|throws|permits|where|class)\b/.test(header);
}

/** Stops at the next line that is no deeper, so that a bracket left open swallows no other declaration. */
function continuation(masked: string[], line: number): string {
  const lines = masked.slice(line, line + MAX_LINES);
  const indent = indentOf(lines[0] ?? "");
  const end = lines.findIndex((each, at) => at > 0 && /^\s*[^\s)\]}>]/.test(each) && indentOf(each) <= indent);
  const text = lines
    .slice(0, end === -1 ? undefined : end)
    .join("\n")
    .slice(0, MAX_LENGTH);
  const count = (pattern: RegExp) => text.match(pattern)?.length ?? 0;
  // With a bracket open there is no telling where the signature ends and the body begins.
  return /^[^\n{]*\(/.test(text) && count(/\(/g) > count(/\)/g) ? text.replace(/\(.*/s, `(${HIDDEN})`) : text;
}

/** The doc line of the declaration on this line: from the comment above it, or in Python the string below. */
export function docAt(lines: string[], line: number, language: Language): string | undefined {
  if (language === "python") {
    const below = lines.slice(line, line + MAX_LINES).join("\n");
    return docLine(
      /^\s*(?:async|def|class)\b(?:[^:]|:(?!\n))*:\n\s*r?("""|''')([\s\S]*?)(?:\1|$)/.exec(below)?.[2] ?? "",
    );
  }
  let end = line;
  while (end > 0 && ANNOTATION.test(lines[end - 1] ?? "")) end--;
  const marks = { go: /^\s*\/\//, ruby: /^\s*#/ }[language as string] ?? /^\s*(\/\/\/|\/\*\*|\*)/;
  let start = end;
  while (start > 0 && marks.test(lines[start - 1] ?? "")) start--;
  const comment = lines.slice(start, end).join("\n").trim();
  return comment.startsWith("*") ? undefined : docLine(commentText(comment));
}
