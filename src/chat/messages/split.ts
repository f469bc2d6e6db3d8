import { MAX_CONTENT_LENGTH } from "./post.ts";

/** Leaves room to close a code block. */
const PART_LENGTH = MAX_CONTENT_LENGTH - 50;
const FENCE = /^(`{3,10}|~{3,10})([^`\n]{0,30})$/gm;

/** The code block in which a text ends, if it does. */
function openFence(text: string): { mark: string; line: string } | undefined {
  let open: { mark: string; line: string } | undefined;
  for (const [line, mark = "", language = ""] of text.matchAll(FENCE)) {
    if (!open) open = { mark, line };
    else if (mark.startsWith(open.mark) && language.trim() === "") open = undefined;
  }
  return open;
}

function breakIn(text: string): number {
  const breaks = ["\n\n", "\n", " "].map((gap) => text.lastIndexOf(gap, PART_LENGTH));
  const splitsCharacter = (text.codePointAt(PART_LENGTH - 1) ?? 0) > 0xffff;
  return breaks.find((at) => at > PART_LENGTH / 2) ?? PART_LENGTH - Number(splitsCharacter);
}

/** A text as messages. It breaks between paragraphs where it can, and a code block goes on in the next message. */
export function splitIntoMessages(text: string): string[] {
  const parts: string[] = [];
  let rest = text.toWellFormed().trim();
  while (rest.length > MAX_CONTENT_LENGTH) {
    const at = breakIn(rest);
    const part = rest.slice(0, at);
    const fence = openFence(part);
    parts.push(fence ? `${part}\n${fence.mark}` : part.trimEnd());
    rest = fence ? `${fence.line}\n${rest.slice(at).replace(/^\n/, "")}` : rest.slice(at).trimStart();
  }
  return rest ? [...parts, rest] : parts;
}

/** A paragraph after a text that may have stopped anywhere. */
export function withParagraph(text: string, paragraph: string): string {
  const fence = openFence(text);
  return `${text.trimEnd()}${fence ? `\n${fence.mark}` : ""}\n\n${paragraph}`.trimStart();
}
