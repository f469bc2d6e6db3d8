import type { Context } from "../core/context.ts";
import type { Feature, SearchSource } from "../core/feature.ts";
import type { Migration } from "../core/migrations.ts";
import type { Tx } from "../core/sql.ts";
import type { Hit, Kind, Range, SearchDocument, SearchRequest } from "./types.ts";

export type { Hit, Range, SearchRequest } from "./types.ts";

export const searchMigrations: Migration[] = [
  {
    name: "search/1",
    sql: ["notebook", "chat", "knowledge"]
      .map(
        (kind) =>
          `CREATE VIRTUAL TABLE search_${kind} USING fts5 (title, content, scope, content='', contentless_delete=1, tokenize='porter unicode61');`,
      )
      .join("\n"),
  },
];

const scopeToken = (scope: string) => Buffer.from(scope).toString("hex");
const wordsOf = (text: string) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** Adds a document, or replaces the one that has its key. */
export function indexDocument(tx: Tx, { kind, key, scopes, title = "", text }: SearchDocument): void {
  tx.run(`INSERT OR REPLACE INTO search_${kind} (rowid, title, content, scope) VALUES ($key, $title, $text, $scope)`, {
    key,
    title,
    text,
    scope: scopes.map(scopeToken).join(" "),
  });
}

export function removeDocument(tx: Tx, kind: Kind, key: number): void {
  tx.run(`DELETE FROM search_${kind} WHERE rowid = $key`, { key });
}

/** Best first. Time passes meanwhile, so a hit's row may be gone when the caller reads it. */
export async function search(ctx: Context, { kind, scopes, query, limit, where }: SearchRequest): Promise<Hit[]> {
  const words = wordsOf(query).slice(0, 50);
  if (words.length === 0 || scopes.length === 0) return [];
  const any = (tokens: string[]) => tokens.map((token) => `"${token}"`).join(" OR ");
  return ctx.db.all<Hit>(
    `SELECT * FROM (SELECT rowid AS key, -rank AS score FROM search_${kind}($match)) hit
     WHERE ${where?.sql ?? 1} ORDER BY score DESC LIMIT $limit`,
    { ...where?.params, limit, match: `{title content}: (${any(words)}) AND scope: (${any(scopes.map(scopeToken))})` },
  );
}

/** Where the query's words stand in `text`, in order and without overlaps. */
export function matchRanges(text: string, query: string): Range[] {
  const words = new Set<string>(wordsOf(query));
  return [...text.matchAll(/[\p{L}\p{N}]+/gu)]
    .filter(([word]) => words.has(word.toLowerCase()))
    .map(({ 0: word, index }) => ({ start: index, end: index + word.length }));
}

/** The part of `text`, at most `maxLength` UTF-16 units long, that answers the query best. */
export function bestPassage(text: string, query: string, maxLength: number): { text: string; offset: number } {
  const offset = Math.max(0, Math.min(matchRanges(text, query)[0]?.start ?? 0, text.length - maxLength));
  return { text: text.slice(offset, offset + maxLength), offset };
}

export function searchAll(_ctx: Context, _sources: readonly SearchSource[]): Feature {
  return {};
}
