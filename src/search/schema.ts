import type { Migration } from "../core/migrations.ts";

// Text is split and folded before it gets here, so FTS5 only has to split at spaces.
const index = (kind: string) => `
  CREATE VIRTUAL TABLE search_${kind} USING fts5 (
    title, content, tags,
    content = '', contentless_delete = 1, tokenize = "ascii tokenchars '!#$%&*+-./:<=>?@\\^_|~'"
  );
  CREATE VIRTUAL TABLE search_${kind}_terms USING fts5vocab (search_${kind}, row);`;

export const searchMigrations: Migration[] = [
  {
    name: "search/1",
    sql: `
      ${["notebook", "chat", "knowledge"].map(index).join("")}

      -- The words of all three indexes. It only proposes words to look up, so it holds nothing about who wrote them.
      CREATE TABLE search_words (
        key  INTEGER PRIMARY KEY,
        word TEXT NOT NULL UNIQUE,
        stem TEXT -- unless it is the word itself
      ) STRICT;
      CREATE INDEX search_words_by_stem ON search_words (stem, word) WHERE stem IS NOT NULL;

      -- Each word as <word>, so that its start and its end can be asked for.
      CREATE VIRTUAL TABLE search_trigrams USING fts5 (
        word, content = '', columnsize = 0, detail = none, tokenize = 'trigram case_sensitive 1'
      );`,
  },
];
