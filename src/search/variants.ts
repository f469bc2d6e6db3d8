import { partsOf } from "./words.ts";

const SHORT_HASH_LENGTHS = [7, 8, 9, 10, 11, 12];
const KOREAN_PARTICLE = /^[은는이가을를에의도로와과만]$/;
const KANA_DISTANCE = 0x60;

/** Other ways to write a word: an identifier as separate words, or a hash as Git shortens it. */
export function variantsOfWord(word: string, typed: string): string[][] {
  if (/^[0-9a-f]{32,64}$/.test(word)) return SHORT_HASH_LENGTHS.map((length) => [word.slice(0, length)]);
  const parts = partsOf(typed);
  return parts.length > 1 ? [parts] : [];
}

/** Other ways to write a run of unspaced characters. Korean particles and Japanese endings are part of the word. */
export function variantsOfRun(tokens: string[]): string[][] {
  const word = tokens.join("");
  if (/^\p{sc=Han}+\p{sc=Hiragana}{1,3}$/u.test(word)) return [tokens.filter((token) => /\p{sc=Han}/u.test(token))];
  if (/^[ァ-ヶー]{3,}ー$/.test(word)) return [tokens.slice(0, -1)];
  if (/^[ぁ-ゖー]{3,}$/.test(word)) return [shiftKana(tokens, KANA_DISTANCE)];
  if (/^[ァ-ヶー]{3,}$/.test(word)) return [shiftKana(tokens, -KANA_DISTANCE)];
  if (!/^\p{sc=Hangul}+$/u.test(word)) return [];
  const shortest = KOREAN_PARTICLE.test(tokens[1] ?? "") && tokens.length === 2 ? 1 : 2;
  return [1, 2, 3, 4].filter((cut) => tokens.length - cut >= shortest).map((cut) => tokens.slice(0, -cut));
}

/** Hiragana as katakana, or the reverse. */
function shiftKana(tokens: readonly string[], distance: number): string[] {
  return tokens.map((kana) => (kana === "ー" ? kana : String.fromCharCode(kana.charCodeAt(0) + distance)));
}
