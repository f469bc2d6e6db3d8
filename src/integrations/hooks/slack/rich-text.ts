import { asLine, code, codeBlock, inert, joined, link, quoted } from "../markdown.ts";
import { listAt, textAt, valueAt } from "../payload.ts";
import { withEmoji } from "./emoji.ts";
import { mention } from "./mrkdwn.ts";

const MARKS = { italic: "_", bold: "**", strike: "~~" };

/** One element of a `rich_text` block. */
export function fromRichText(element: unknown): string {
  const children = listAt(element, "elements");
  switch (textAt(element, "type")) {
    case "rich_text_list": {
      const marker = textAt(element, "style") === "ordered" ? (index: number) => `${index + 1}.` : () => "-";
      return `${children.map((item, index) => `${marker(index)} ${fromRichText(item)}`).join("\n")}\n`;
    }
    case "rich_text_preformatted":
      return codeBlock(children.map((child) => textAt(child, "text", "url")).join(""));
    case "rich_text_quote":
      return `${quoted(run(children))}\n`;
    default:
      return run(children);
  }
}

function run(spans: unknown[]): string {
  const lines = spans
    .map(span)
    .join("")
    .split(/\r\n?|\n/);
  return lines.map(asLine).join("\n").trim();
}

function span(element: unknown): string {
  const text = textAt(element, "text", "fallback");
  switch (textAt(element, "type")) {
    case "link":
      return link(inert(text || textAt(element, "url")), textAt(element, "url"));
    case "emoji":
      return inert(withEmoji(`:${textAt(element, "name")}:`));
    case "user":
      return mention(textAt(element, "user_id"));
    case "broadcast":
      return inert(`@${textAt(element, "range")}`);
    case "channel":
      return inert(`#${textAt(element, "channel_id")}`);
    default:
      // Markdown's marks must touch the words, and end with the line.
      return text.replace(/\S(?:.*\S)?/g, (words) => styled(words, valueAt(element, "style")));
  }
}

function styled(words: string, style: unknown): string {
  const marks = Object.entries(MARKS).map(([name, mark]) => valueAt(style, name) === true && mark);
  return joined("", [...marks, valueAt(style, "code") ? code(words) : inert(words), ...marks.toReversed()]);
}
