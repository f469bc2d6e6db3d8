import type { Tx } from "../core/sql.ts";
import { isStopWord } from "./language.ts";
import { rowidOf, SIZE_CLASSES, scopeTag, TAG } from "./layout.ts";
import { forgetUnusedWords, learnWords } from "./learning.ts";
import { operatorsIn, punctuatedIn } from "./punctuation.ts";
import type { Kind, SearchDocument } from "./types.ts";
import { partsOf, textsOf, wordsIn } from "./words.ts";

/** Adds a document, or replaces the one that has its key. */
export function indexDocument(tx: Tx, { kind, key, scopes, title = "", text }: SearchDocument): void {
  const [head, body] = [analyse(title), analyse(text)];
  const tags = new Set([...scopes.map(scopeTag), ...head.tags, ...body.tags]);
  for (const word of head.counts.keys()) tags.add(TAG.inTitle + word);
  const often = 2 + body.words.length / 1000;
  for (const [word, count] of body.counts) if (count > often && !isStopWord(word)) tags.add(TAG.repeated + word);

  removeDocument(tx, kind, key);
  learnWords(tx, [...head.counts.keys(), ...body.counts.keys()]);
  tx.run(`INSERT INTO search_${kind} (rowid, title, content, tags) VALUES ($rowid, $title, $content, $tags)`, {
    rowid: rowidOf(key, body.words.length),
    title: head.words.join(" "),
    content: body.words.join(" "),
    tags: [...tags].join(" "),
  });
}

function analyse(text: string) {
  const words = wordsIn(text);
  const tags = new Set(textsOf([...punctuatedIn(text, words), ...operatorsIn(text)]));
  const counts = new Map<string, number>();
  const count = (word: string) => counts.set(word, (counts.get(word) ?? 0) + 1);
  for (const word of words) {
    count(word.text);
    for (const part of partsOf(text.slice(word.start, word.end))) {
      tags.add(TAG.part + part);
      count(part);
    }
  }
  return { words: textsOf(words), tags, counts };
}

export function removeDocument(tx: Tx, kind: Kind, key: number): void {
  const row = tx.get<{ rowid: number }>(
    `SELECT id AS rowid FROM search_${kind}_docsize WHERE id >= $first AND id < $first + ${SIZE_CLASSES}`,
    { first: key * SIZE_CLASSES },
  );
  if (row) tx.run(`DELETE FROM search_${kind} WHERE rowid = $rowid`, row);
}

/** A removed document stops matching at once, but its words stay on disk until this rewrites the index. Slow. */
export function eraseRemoved(tx: Tx, kind: Kind): void {
  tx.run(`INSERT INTO search_${kind} (search_${kind}) VALUES ('optimize')`);
  forgetUnusedWords(tx);
}
