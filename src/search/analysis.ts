import { isStopWord } from "./language.ts";
import { TAG } from "./layout.ts";
import { operatorsIn, punctuatedIn } from "./punctuation.ts";
import type { Analysis } from "./types.ts";
import { partsOf, textsOf, wordsIn } from "./words.ts";

export function analyse(title: string, text: string): Analysis {
  const [head, body] = [readText(title), readText(text)];
  const tags = new Set([...head.tags, ...body.tags]);
  for (const word of head.counts.keys()) tags.add(TAG.inTitle + word);
  const often = 2 + body.words.length / 1000;
  for (const [word, count] of body.counts) if (count > often && !isStopWord(word)) tags.add(TAG.repeated + word);
  return {
    title: head.words.join(" "),
    content: body.words.join(" "),
    tags: [...tags].join(" "),
    wordCount: body.words.length,
    vocabulary: [...head.counts.keys(), ...body.counts.keys()],
  };
}

function readText(text: string) {
  const words = wordsIn(text);
  const tags = textsOf([...punctuatedIn(text, words), ...operatorsIn(text)]);
  const counts = new Map<string, number>();
  const count = (word: string) => counts.set(word, (counts.get(word) ?? 0) + 1);
  for (const word of words) {
    count(word.text);
    for (const part of partsOf(text.slice(word.start, word.end))) {
      tags.push(TAG.part + part);
      count(part);
    }
  }
  return { words: textsOf(words), tags, counts };
}
