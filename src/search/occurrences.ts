import { editDistance } from "../core/spelling.ts";
import { hasStem, stemOf } from "./language.ts";
import { operatorsIn, punctuatedIn } from "./punctuation.ts";
import { QUALITY, type Term } from "./terms.ts";
import type { Range } from "./types.ts";
import { MIN_SUBSTRING, slipsAllowed } from "./vocabulary.ts";
import { partsOf, type Word, wordsIn } from "./words.ts";

export interface Occurrence extends Range {
  /** An index into the terms. */
  term: number;
  quality: number;
  /** The words on either side. */
  before?: string;
  after?: string;
}

/** Tells where the terms stand in a text, in order. */
export type Finder = (text: string) => Occurrence[];

/** What a word of the text may be the start of. */
interface Lead {
  term: number;
  quality: number;
  /** The words that must follow. */
  rest?: string[];
  restIsPrefix?: boolean;
  /** The stem for which it counts as a form, if that is a whole part of an identifier. */
  part?: string;
}

/** Remembers what it made of each word, so one finder serves many texts. With `typos`, near words count too. */
export function createFinder(terms: readonly Term[], typos = false): Finder {
  const judges = terms.map((term, index) => judgeFor(term, index, typos));
  const known = new Map<string, Lead[]>();

  return (text) => {
    const words = wordsIn(text);
    const found = punctuatedOccurrences(text, words, terms);
    words.forEach((word, at) => {
      let leads = known.get(word.text);
      if (!leads) {
        leads = judges.flatMap((judge) => judge(word.text));
        known.set(word.text, leads);
      }
      for (const lead of leads) {
        const occurrence = follow(lead, text, words, at);
        if (occurrence) found.push(occurrence);
      }
    });
    const wellMatched = new Set(found.filter(({ quality }) => quality >= QUALITY.form).map(({ term }) => term));
    return found
      .filter(({ term, quality }) => quality >= QUALITY.synonym || !wellMatched.has(term))
      .sort((a, b) => a.start - b.start);
  };
}

function judgeFor(
  { type, tokens, variants = [], synonyms }: Term,
  term: number,
  typos: boolean,
): (word: string) => Lead[] {
  const [wanted = "", ...rest] = tokens;
  const stem = stemOf(wanted);
  const slips = typos ? slipsAllowed(wanted) : 0;

  function direct(word: string): Lead | undefined {
    if (type === "punctuated") return;
    if (word === wanted) return { term, quality: QUALITY.exact, rest, restIsPrefix: type === "prefix" };
    if (type === "prefix" && rest.length === 0 && word.startsWith(wanted)) return { term, quality: QUALITY.exact };
    if (type !== "word") return;
    if (hasStem(word, stem)) return { term, quality: QUALITY.form };
    if (synonyms?.some((synonym) => hasStem(word, synonym))) return { term, quality: QUALITY.synonym };
    if (word.includes(wanted) && wanted.length >= MIN_SUBSTRING)
      return { term, quality: QUALITY.substring, part: stem };
    if (word.includes(stem)) return { term, quality: 0, part: stem };
    const isNear = slips > 0 && Math.abs(word.length - wanted.length) <= slips && editDistance(word, wanted) <= slips;
    return isNear ? { term, quality: QUALITY.typo } : undefined;
  }

  return (word) => {
    const lead = direct(word);
    const leads = lead ? [lead] : [];
    for (const variant of variants) {
      if (variant[0] === word) leads.push({ term, quality: QUALITY.form, rest: variant.slice(1) });
    }
    return leads;
  };
}

function follow(lead: Lead, text: string, words: readonly Word[], at: number): Occurrence | undefined {
  const { term, rest = [], restIsPrefix, part } = lead;
  const [first, last] = [words[at], words[at + rest.length]];
  const follows = (token: string, step: number) =>
    restIsPrefix && step === rest.length - 1 ? last?.text.startsWith(token) : words[at + step + 1]?.text === token;
  if (!first || !last || !rest.every(follows)) return;
  const isPart = part && partsOf(text.slice(first.start, first.end)).some((piece) => stemOf(piece) === part);
  const quality = isPart ? QUALITY.form : lead.quality;
  if (quality === 0) return;
  const [before, after] = [words[at - 1]?.text, words[at + rest.length + 1]?.text];
  return { term, quality, start: first.start, end: last.end, before, after };
}

function punctuatedOccurrences(text: string, words: readonly Word[], terms: readonly Term[]): Occurrence[] {
  const wanted = new Map(terms.flatMap(({ type, tokens }, term) => (type === "punctuated" ? [[tokens[0], term]] : [])));
  if (wanted.size === 0) return [];
  return [...punctuatedIn(text, words), ...operatorsIn(text)].flatMap(({ text, start, end }) => {
    const term = wanted.get(text);
    return term === undefined ? [] : { term, start, end, quality: QUALITY.exact };
  });
}
