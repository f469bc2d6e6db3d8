import { markdown } from "../../src/ui/mod.ts";

const ENTITIES = { lt: "<", gt: ">", quot: '"', "#x27": "'", amp: "&" };

/** What a reader of the chat page sees of a message: its text, and the elements that it is set in. */
export function shown(content) {
  const { markup } = markdown(content);
  const text = markup.replace(/<[^>]*>/g, "").replace(/&(lt|gt|quot|#x27|amp);/g, (_, name) => ENTITIES[name]);
  return { text, tags: Array.from(markup.matchAll(/<(\w+)/g), ([, tag]) => tag).slice(1) };
}
