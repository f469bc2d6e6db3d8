import type { Reader } from "../core/sql.ts";
import { anyOf, anyToken, phrase, TAG } from "./layout.ts";
import { punctuatedIn } from "./punctuation.ts";
import type { Atom, Condition } from "./query.ts";
import { type Term, termsIn } from "./terms.ts";
import { formsOf } from "./vocabulary.ts";
import { textsOf, wordsIn } from "./words.ts";

const MAX_PHRASE_WORDS = 200;

/** The FTS5 expression for a term as it was typed. */
export function exactly({ type, tokens }: Term): string {
  const words = phrase(tokens.slice(0, MAX_PHRASE_WORDS));
  if (type !== "prefix") return words;
  return tokens.length > 1 ? `${words}*` : anyOf([`${words}*`, `${phrase([TAG.part + tokens[0]])}*`]);
}

/** For these words, whether they stand alone or are parts of identifiers. */
export function wordsOrParts(words: readonly string[]): string {
  return anyToken([...words, ...words.map((word) => TAG.part + word)]);
}

/** For a text's words in their order, with the punctuation that matters. Undefined if it has none. */
export function verbatim(text: string): string | undefined {
  const words = wordsIn(text).slice(0, MAX_PHRASE_WORDS);
  if (words.length === 0) return;
  const punctuated = textsOf(punctuatedIn(text, words)).map((token) => phrase([token]));
  return [phrase(textsOf(words)), ...new Set(punctuated)].join(" AND ");
}

export function satisfying(db: Reader, condition: Condition): string {
  if (!("operator" in condition)) return matching(db, condition);
  const operands = condition.operands.map((operand) => satisfying(db, operand));
  return operands.length === 1 ? operands.join("") : `(${operands.join(` ${condition.operator} `)})`;
}

function matching(db: Reader, { text, quoted, prefix, column }: Atom): string {
  const tokens = textsOf(wordsIn(text));
  const [term, ...others] = termsIn(text);
  const isOneWord = term?.type === "word" && others.length === 0 && !quoted;
  if (column) {
    if (prefix) return `${column}: ${phrase(tokens)}*`;
    return `${column}: ${isOneWord ? anyToken(formsOf(db, tokens.join(""))) : phrase(tokens)}`;
  }
  if (prefix) return exactly({ type: "prefix", tokens });
  if (isOneWord) return wordsOrParts(formsOf(db, tokens.join("")));
  if (tokens.length === 0) return phrase(term?.tokens ?? []);
  return quoted && tokens.length > 1 && /\s/.test(text) ? phrase(tokens) : `(${verbatim(text)})`;
}
