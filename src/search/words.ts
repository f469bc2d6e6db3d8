import { fold } from "./fold.ts";
import type { Range } from "./types.ts";

/** A folded piece of text, and where it stands in the original. */
export interface Token extends Range {
  text: string;
}

/** In a script written without spaces every character is a word, so any run of them can be found as a phrase. */
export interface Word extends Token {
  unspaced: boolean;
}

/** Stands between unspaced characters that do not touch, so that no phrase reaches across. */
export const BREAK = "|";

/** Holds a SHA-512 in hex. A longer run is cut into several words. */
const MAX_WORD = 128;

const SCRIPTS = ["Han", "Hiragana", "Katakana", "Hangul", "Thai", "Lao", "Khmer", "Myanmar", "Tibetan", "Yi"];
const UNSPACED = `[[\\p{L}\\p{Nl}]&&[${SCRIPTS.map((script) => `\\p{sc=${script}}`).join("")}ーｰ]]`;
const SPACED = `[[\\p{L}\\p{N}]--${UNSPACED}]`;
// Marks, half-width voicing marks, and the vowels and finals of decomposed Hangul.
const ATTACHED = "[\\p{M}\\uff9e\\uff9f\\u1160-\\u11ff]";
const JOINERS = "\\u00ad\\u200c\\u200d\\u2060";
const SYMBOL = "[[\\p{So}\\p{Sc}\\p{Sm}]--[\\p{ASCII}\\uff01-\\uff5e]]";
const WORD = new RegExp(
  `(${UNSPACED}${ATTACHED}{0,8})|${SPACED}[${SPACED}\\p{M}${JOINERS}]{0,${MAX_WORD - 1}}|${SYMBOL}`,
  "yv",
);

const isAsciiWordCode = (code: number) => (code >= 48 && code <= 57) || ((code | 32) >= 97 && (code | 32) <= 122);

/** The words of a text, in order. A symbol or an emoji is a word too. */
export function wordsIn(text: string): Word[] {
  const words: Word[] = [];
  // Once for the whole text, which is several times quicker than word by word. Only İ changes length.
  const lower = text.replaceAll("İ", "i").toLowerCase();
  for (let start = 0; start < text.length; ) {
    let end = start;
    while (end - start < MAX_WORD && isAsciiWordCode(text.charCodeAt(end))) end++;
    if (text.charCodeAt(end) > 127) end = readUnicodeWord(text, start, words);
    else if (end > start) words.push({ text: lower.slice(start, end), start, end, unspaced: false });
    start = Math.max(end, start + 1);
  }
  return words;
}

/** Adds the word at `start`, if there is one, and tells where to go on. */
function readUnicodeWord(text: string, start: number, words: Word[]): number {
  const match = wordAt(text, start);
  if (!match) return start + ((text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1);
  const end = start + match[0].length;
  const folded = fold(match[0]);
  // Folding can make several words of one character: ㍿, ½.
  for (let at = 0; at < folded.length; ) {
    const piece = folded === match[0] ? match : wordAt(folded, at);
    at += piece?.[0].length ?? 1;
    if (!piece) continue;
    const unspaced = piece[1] !== undefined;
    const previous = words.at(-1);
    if (unspaced && previous?.unspaced && previous.end < start) {
      words.push({ text: BREAK, start, end: start, unspaced });
    }
    words.push({ text: piece[0], start, end, unspaced });
  }
  return end;
}

function wordAt(text: string, index: number): RegExpExecArray | null {
  WORD.lastIndex = index;
  return WORD.exec(text);
}

export const textsOf = (tokens: readonly Token[]) => tokens.map((token) => token.text);

const PART = /\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\d+/gu;
const PLAIN_WORD = /^[A-Z]?[a-z]*$/;
const HAS_PARTS = /.\p{Lu}\p{Ll}|\p{Ll}\p{Lu}|\p{L}\d|\d\p{L}/u;
const LOOKS_RANDOM = /\d\D+\d+\D+\d|.{65}/;

/** `parseHTTPHeader2` gives parse, http, header and 2. An ordinary word or a hash gives nothing. */
export function partsOf(identifier: string): string[] {
  if (PLAIN_WORD.test(identifier) || !HAS_PARTS.test(identifier) || LOOKS_RANDOM.test(identifier)) return [];
  return (identifier.normalize("NFKC").match(PART) ?? []).map(fold);
}
