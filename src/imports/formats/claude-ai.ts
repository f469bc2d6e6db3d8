import { branchTo, type Draft, latestLeaf } from "./conversation.ts";
import { type Fields, fieldsOf, idOf, listOf, textOf, timeOf } from "./loose.ts";
import { inset, paragraphs, replaceElements } from "./prose.ts";

const NO_PARENT = "00000000-0000-4000-8000-000000000000";

/** What the apps show in place of a block that they cannot draw. */
const PLACEHOLDER =
  /(?:```\n)?(?:This block is not supported on your current device yet|Viewing artifacts created via the Analysis Tool web feature preview isn.t yet supported on mobile)\.(?:\n```)?/g;

const ARTIFACT_LANGUAGES: Record<string, string> = {
  "application/vnd.ant.react": "jsx",
  "application/vnd.ant.mermaid": "mermaid",
  "image/svg+xml": "svg",
  "text/html": "html",
};

export const isClaudeAi = (record: Fields) => Array.isArray(record.chat_messages);

export function readClaudeAi(record: Fields): Draft {
  return {
    source: "claude.ai",
    id: idOf(record.uuid),
    title: textOf(record.name),
    startedAt: timeOf(record.created_at),
    meta: { model: record.model },
    messages: latestBranch(record).flatMap((message) => {
      const role = message.sender === "human" ? "user" : message.sender;
      if (role !== "user" && role !== "assistant") return [];
      const text = role === "user" ? withFiles(message, wordsOf(message)) : withoutTags(wordsOf(message));
      return [{ id: idOf(message.uuid), role, text, at: timeOf(message.created_at) }];
    }),
  };
}

function latestBranch(record: Fields): Fields[] {
  const messages = listOf(record.chat_messages).map(fieldsOf);
  const byId = new Map(messages.filter(({ uuid }) => uuid).map((message) => [message.uuid, message]));
  if (!messages.some((message) => byId.has(message.parent_message_uuid))) return messages;

  const roots: unknown[] = [NO_PARENT, null, messages[0]?.parent_message_uuid ?? null];
  const parents = new Map<Fields, Fields | undefined>();
  for (const [index, message] of messages.entries()) {
    const parent = message.parent_message_uuid;
    // A link that is missing must not cut off all that came before it.
    parents.set(message, byId.get(parent) ?? (roots.includes(parent) ? undefined : messages[index - 1]));
  }
  const parentOf = (message: Fields) => parents.get(message);
  const leaf =
    byId.get(record.current_leaf_message_uuid) ??
    latestLeaf(messages, parentOf, (message) => timeOf(message.created_at));
  return branchTo(leaf, parentOf);
}

function wordsOf(message: Fields): string {
  const blocks = listOf(message.content).map(fieldsOf);
  const fromBlocks = paragraphs(blocks.map(blockText)).replace(PLACEHOLDER, "").trim();
  if (fromBlocks) return fromBlocks;
  // The top-level text runs every block together, reasoning included.
  const whole = textOf(message.text) || textOf(message.content);
  return blocks.reduce((text, { thinking }) => text.replace(textOf(thinking), ""), whole).replace(PLACEHOLDER, "");
}

function blockText(block: Fields): string {
  if (block.type === "text" || block.type === "voice_note") return textOf(block.text);
  if (block.type !== "tool_use") return "";
  // Of the tools, these hold the work that the person was shown.
  const input = fieldsOf(block.input);
  const { path, file_text: fileText, new_str: edit } = input;
  if (block.name === "create_file" && textOf(path).includes("/outputs/")) {
    const [, name = "", extension = ""] = /([^/]*?(?:\.(\w+))?)$/.exec(textOf(path).slice(-200)) ?? [];
    return inset("File", name, textOf(fileText), extension === "md" ? undefined : extension);
  }
  if (block.name !== "artifacts") return "";
  if (textOf(input.content)) return artifact((name) => textOf(input[name]), textOf(input.content));
  return textOf(edit) && inset("Artifact edit", textOf(input.title) || textOf(input.id), textOf(edit), "");
}

function artifact(attribute: (name: string) => string, body: string): string {
  const type = attribute("type");
  const language = type === "text/markdown" ? undefined : attribute("language") || textOf(ARTIFACT_LANGUAGES[type]);
  return inset("Artifact", attribute("title"), body, language);
}

/** Older replies carry reasoning, artifacts and citations as tags in their text. */
function withoutTags(text: string): string {
  const thoughtless = replaceElements(text.replaceAll("</antThinking>\n\n", "</antThinking>"), "antThinking");
  return replaceElements(thoughtless, "antArtifact", (body, attributes) =>
    artifact((name) => new RegExp(`\\b${name}="([^"]*)"`).exec(attributes)?.[1] ?? "", body),
  ).replace(/<\/?antml:cite\b[^<>]*>/g, "");
}

function withFiles(message: Fields, words: string): string {
  const attachments = listOf(message.attachments).map(fieldsOf);
  const files = listOf(message.files).map(fieldsOf);
  const isImage = (file: Fields) => file.file_kind === "image" || /\.(png|jpe?g|gif|webp)$/i.test(nameOf(file));
  const attached = new Set(attachments.map(nameOf));
  const others = files.filter((file) => nameOf(file) && !attached.has(nameOf(file)) && !isImage(file));
  const insets = [...attachments, ...others].map((file) =>
    inset("Attachment", nameOf(file), textOf(file.extracted_content)),
  );
  return paragraphs([words, ...insets]) || (files.some(isImage) ? "[Image]" : "");
}

const nameOf = (file: Fields) => textOf(file.file_name);
