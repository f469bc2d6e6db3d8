import { messageOf, quote, RelayError } from "../core/errors.ts";
import type { Reader } from "../core/sql.ts";
import { phrase } from "./layout.ts";
import { MAX_QUERY_LENGTH } from "./query.ts";
import { essential, type Term } from "./terms.ts";
import { textsOf, wordsIn } from "./words.ts";

const PIECE = /\{[^}]*\}|,\s*\d+|("(?:[^"]|"")*"|[\w\P{ASCII}]+)(\s*[:*(])?|\S/gu;
const COLUMNS = /^[{\s"]*((title|content)[\s"]*)+\}?$/i;

/** FTS5's own syntax, with each string split and folded as the index is. */
export function translateFts5(db: Reader, query: string): { expression: string; terms: Term[] } {
  const refuse = (reason: string) =>
    new RelayError(
      "FTS_INVALID_QUERY",
      `${quote(query)} is not a valid FTS5 query: ${reason}. Put punctuation in double quotes, or leave out syntax.`,
    );
  if (query.length > MAX_QUERY_LENGTH) throw refuse(`it is over ${MAX_QUERY_LENGTH} characters long`);

  const terms: Term[] = [];
  let depth = 0;
  const translated = query.replace(PIECE, (piece, string: string | undefined, after: string = "") => {
    const next = after.trim();
    if (piece === "(" || next === "(") depth++;
    if (piece === ")" && --depth < 0) throw refuse("a parenthesis closes nothing");
    if (piece === '"' || piece === "\0") throw refuse("a quote is not closed, or a character is not allowed");
    const columns = next === ":" ? string : piece.startsWith("{") ? piece : undefined;
    if (columns !== undefined && !COLUMNS.test(columns)) throw refuse("the only columns are title and content");
    if (string === undefined || columns || /^(AND|OR|NOT)$/.test(string) || string + next === "NEAR(") return piece;
    const tokens = textsOf(wordsIn(string));
    terms.push({ type: next === "*" ? "prefix" : "phrase", tokens });
    return ` ${phrase(tokens)} ${next}`;
  });

  const expression = `{title content}: (${translated})`;
  try {
    db.get("SELECT 1 FROM search_notebook($expression) WHERE rowid = 0", { expression });
  } catch (error) {
    if (!/fts5|no such column|expected integer|unterminated/.test(messageOf(error))) throw error;
    throw refuse(/near "[()]?"$/.test(messageOf(error)) ? "it is incomplete" : messageOf(error).slice(0, 120));
  }
  return { expression, terms: essential(terms) };
}
