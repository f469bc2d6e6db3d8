import { editDistance } from "../core/spelling.ts";
import { hasStem, stemOf } from "./language.ts";
import { operatorsIn, punctuatedIn } from "./punctuation.ts";
import { QUALITY } from "./term-matches.ts";
import type { Term } from "./terms.ts";
import type { Range } from "./types.ts";
import { MIN_SUBSTRING, slipsAllowed } from "./vocabulary.ts";
import { partsOf, type Word, wordsIn } from "./words.ts";

export interface Occurrence extends Range {
  /** An index into the terms. */
  term: number;
  quality: number;
}

/** Where the terms stand in a text, in order. With `typos`, near words count too. */
export function occurrencesIn(text: string, terms: readonly Term[], typos = false): Occurrence[] {
  const words = wordsIn(text);
  const places = Map.groupBy(words.keys(), (index) => words[index]?.text ?? "");
  const hasPunctuated = terms.some((term) => term.type === "punctuated");
  const punctuated = hasPunctuated ? [...punctuatedIn(text, words), ...operatorsIn(text)] : [];

  function phraseAt(tokens: readonly string[], quality: number, isPrefix = false) {
    const [first = ""] = tokens;
    const starts = isPrefix && tokens.length === 1 ? [...words.keys()] : (places.get(first) ?? []);
    const fits = (token: string, word: Word | undefined, isLast: boolean) =>
      isPrefix && isLast ? word?.text.startsWith(token) : word?.text === token;
    return starts
      .filter((at) => tokens.every((token, step) => fits(token, words[at + step], step === tokens.length - 1)))
      .map((at) => ({ start: words[at]?.start ?? 0, end: words[at + tokens.length - 1]?.end ?? 0, quality }));
  }

  function wordAt(wanted: string) {
    const stem = stemOf(wanted);
    const found: Omit<Occurrence, "term">[] = [];
    for (const [word, indexes] of places) {
      const quality = likeness(word, wanted, stem, typos);
      if (quality === 0) continue;
      for (const { start, end } of indexes.flatMap((index) => words[index] ?? [])) {
        const isPart = quality < QUALITY.form && partsOf(text.slice(start, end)).some((part) => stemOf(part) === stem);
        if (isPart || quality > TOO_SHORT) found.push({ start, end, quality: isPart ? QUALITY.form : quality });
      }
    }
    return found.some(({ quality }) => quality >= QUALITY.form)
      ? found.filter(({ quality }) => quality >= QUALITY.form)
      : found;
  }

  function find({ type, tokens, variants = [] }: Term) {
    const [first = ""] = tokens;
    if (type === "punctuated") {
      return punctuated.filter(({ text }) => text === first).map(({ start, end }) => ({ start, end, quality: 1 }));
    }
    const found = type === "word" ? wordAt(first) : phraseAt(tokens, QUALITY.exact, type === "prefix");
    return found.length > 0 ? found : variants.flatMap((variant) => phraseAt(variant, QUALITY.form));
  }

  return terms
    .flatMap((term, index) => find(term).map((found) => ({ ...found, term: index })))
    .sort((a, b) => a.start - b.start);
}

/** Inside a word, but too short to count unless it is a whole part of an identifier. */
const TOO_SHORT = 0.01;

function likeness(word: string, wanted: string, stem: string, typos: boolean): number {
  if (word === wanted) return QUALITY.exact;
  if (hasStem(word, stem)) return QUALITY.form;
  if (word.includes(wanted)) return wanted.length < MIN_SUBSTRING ? TOO_SHORT : QUALITY.substring;
  if (word.includes(stem)) return TOO_SHORT;
  const slips = typos ? slipsAllowed(wanted) : 0;
  const isNear = slips > 0 && Math.abs(word.length - wanted.length) <= slips && editDistance(word, wanted) <= slips;
  return isNear ? QUALITY.typo : 0;
}
