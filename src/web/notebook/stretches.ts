import { type Entry, renderTurns } from "../../notebook/mod.ts";

/** What showing a turn costs besides its text, so that thousands of empty ones do not make one stretch. */
const TURN_COST = 200;
const FENCE = /^ {0,3}(`{3,}|~{3,})(.*)$/gm;
const MAX_FENCE_LENGTH = 100;

export interface Turn {
  role: string;
  text: string;
}

/** A turn or a note, or a piece of one, as Markdown that can stand alone. */
export interface Passage {
  role: string | undefined;
  markdown: string;
  /** Its beginning was in an earlier stretch. */
  resumed: boolean;
}

/** Only turns that spell out the content count: anyone can put anything in `meta.turns`. */
export function turnsOf({ meta, content }: Entry): Turn[] | undefined {
  const turns: unknown = meta?.turns;
  if (!Array.isArray(turns) || !turns.every((turn) => typeof turn?.role === "string" && typeof turn.text === "string"))
    return;
  return renderTurns(turns) === content ? turns : undefined;
}

/** About `length` characters of an entry, from the offset `from` in its content. `next` is where it goes on. */
export function stretchOf(entry: Entry, from: number, length: number): { passages: Passage[]; next?: number } {
  const passages: Passage[] = [];
  let left = length;
  let turnStart = 0;
  for (const { role, text } of turnsOf(entry) ?? [{ role: undefined, text: entry.content }]) {
    const textStart = turnStart + (role === undefined ? 0 : `${role}: `.length);
    const start = Math.max(0, from - textStart);
    if (start === 0 || start < text.length) {
      if (passages.length > 0 && text.length > left && left < length / 2) return { passages, next: turnStart };
      const end = cutPoint(text, start, left);
      passages.push({ role, markdown: openFence(text, start) + text.slice(start, end), resumed: start > 0 });
      if (end < text.length) return { passages, next: textStart + end };
      left -= end - start + TURN_COST;
    }
    turnStart = textStart + text.length + "\n\n".length;
  }
  return { passages };
}

/** After a paragraph if there is one in the second half, or else a line, a word or a whole character. */
function cutPoint(text: string, start: number, length: number): number {
  if (text.length - start <= length) return text.length;
  const window = text.slice(start, start + length);
  for (const gap of ["\n\n", "\n", " "]) {
    const at = window.lastIndexOf(gap);
    if (at >= length / 2) return start + at + gap.length;
  }
  return start + length - (/[\ud800-\udbff]$/.test(window) ? 1 : 0);
}

/** The line that opened the code block in which `offset` lies, if it lies in one. */
function openFence(text: string, offset: number): string {
  let open: { marks: string; line: string } | undefined;
  for (const [line, marks = "", rest = ""] of text.slice(0, offset).matchAll(FENCE)) {
    if (open && marks.startsWith(open.marks) && rest.trim() === "") open = undefined;
    else if (!open && !(marks.startsWith("`") && rest.includes("`"))) open = { marks, line };
  }
  return open ? `${open.line.slice(0, MAX_FENCE_LENGTH)}\n` : "";
}
