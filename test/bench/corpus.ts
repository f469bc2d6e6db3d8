// Seeded text that is spread as real notes are: a few words everywhere, most words rare, and some code among them.
import { localActor } from "../../src/accounts/mod.ts";
import { insertEntry } from "../../src/notebook/mod.ts";
import { withApp } from "../../src/with-app.ts";

const VOCABULARY_SIZE = 50_000;
const ENTRIES_PER_TOPIC = 10;
const ENTRIES_PER_COMMIT = 500;

const FUNCTION_WORDS = `the to and a of in is it that for we with on this be not as are if you so but can was at or from
  have when will by an all which should there what then they do`.split(/\s+/);
const WORK_WORDS = `server error test file user request change token build data client time release cache query deploy
  database message retry config session index version timeout worker branch review schema queue limit`.split(/\s+/);
const ONSETS = "b c d f g h j k l m n p r s t v w br ch cl cr dr fl gr pl pr sh sp st th tr".split(" ");
const VOWELS = "a e i o u a e i o ea ou".split(" ");
const CODAS = ["", "", "", "n", "r", "l", "s", "t", "m"];
const ENDINGS = [...Array(12).fill(""), "s", "s", "ed", "ing"];

function seededRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

const pick = (random, items) => items[Math.floor(random() * items.length)];
const capitalised = (word) => word[0].toUpperCase() + word.slice(1);

function inventVocabulary() {
  const random = seededRandom(1);
  const syllable = () => pick(random, ONSETS) + pick(random, VOWELS) + pick(random, CODAS);
  const words = new Set([...FUNCTION_WORDS, ...WORK_WORDS]);
  while (words.size < VOCABULARY_SIZE) {
    const syllables = words.size < 400 ? 1 : words.size < 10_000 || random() < 0.6 ? 2 : 3;
    words.add(Array.from({ length: syllables }, syllable).join(""));
  }
  return [...words];
}

/** Every seed has the same vocabulary, and draws from it by Zipf's law. */
export function createCorpus(seed = 1) {
  const vocabulary = inventVocabulary();
  const random = seededRandom(seed);
  const between = (least, most) => least + Math.floor(random() * (most - least + 1));
  /** From `least` on, rank r is drawn in proportion to 1 / r. */
  const rank = (least = 0) => Math.floor((least + 2) * ((VOCABULARY_SIZE + 2) / (least + 2)) ** random()) - 2;
  const noun = () => vocabulary[rank(FUNCTION_WORDS.length)];
  const hex = () => between(0x1000000, 0xfffffff).toString(16);
  const code = [() => noun() + capitalised(noun()), () => `src/${noun()}/${noun()}.ts`, () => between(2, 2030), hex];

  function word() {
    if (random() < 0.02) return pick(random, code)();
    const drawn = rank();
    return vocabulary[drawn] + (drawn < FUNCTION_WORDS.length ? "" : pick(random, ENDINGS));
  }
  const sentence = () => `${capitalised(Array.from({ length: between(6, 18) }, word).join(" "))}.`;

  return {
    sentence,
    /** Sentences, cut to this many bytes. */
    text(length = 1000) {
      let text = "";
      while (text.length < length) text += sentence() + (random() < 0.2 ? "\n\n" : " ");
      return text.slice(0, length);
    },
    title: () => capitalised(`${noun()} ${noun()} ${noun()}`),
    /** Each is in about one entry of 1 KB in 3,000. */
    rareWord: () => vocabulary[between(VOCABULARY_SIZE / 2, VOCABULARY_SIZE - 1)],
    /** Each is in about a quarter of all entries of 1 KB. */
    commonWord: () => pick(random, WORK_WORDS),
    question: () =>
      `Why did the ${pick(random, WORK_WORDS)} ${noun()} ${noun()} when we ${noun()} the ${noun()} in ${noun()}?`,
  };
}

/** Gives the admin of a data directory `count` entries, in topics of ten and from five sources. Returns their ids. */
export function fillNotebook(dataDir, count, { bytes = 1000, seed = 1 } = {}) {
  const corpus = createCorpus(seed);
  const titles = Array.from({ length: Math.ceil(count / ENTRIES_PER_TOPIC) }, corpus.title);
  const startedAt = Date.now() - count * 1000;
  const ids = Array.from({ length: count }, () => Bun.randomUUIDv7());

  return withApp({ RELAY_DATA_DIR: dataDir }, async ({ ctx: { db } }) => {
    const { userId } = localActor(db);
    const entryAt = (at) => ({
      id: ids[at],
      userId,
      createdAt: startedAt + at * 1000,
      source: `source-${at % 5}`,
      sourceLabel: `Device ${at % 5}`,
      title: titles[Math.floor(at / ENTRIES_PER_TOPIC)],
      content: corpus.text(bytes),
      meta: null,
    });
    for (let first = 0; first < count; first += ENTRIES_PER_COMMIT) {
      await db.write((tx) => {
        for (let at = first; at < Math.min(count, first + ENTRIES_PER_COMMIT); at++) insertEntry(tx, entryAt(at));
      });
    }
    return ids;
  });
}
