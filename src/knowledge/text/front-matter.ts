export const STATUSES = ["draft", "current", "outdated"] as const;
export type Status = (typeof STATUSES)[number];

export interface Document {
  /** With its fences and the blank lines after it, or empty. */
  frontMatter: string;
  body: string;
}

const MAX_FRONT_MATTER_LENGTH = 20_000;
const YAML = /^---[ \t]*\n((?:[^\n]*\n)*?)(?:---|\.\.\.)[ \t]*(?:\n+|$)/;
const TOML = /^\+\+\+[ \t]*\n((?:[^\n]*\n)*?)\+\+\+[ \t]*(?:\n+|$)/;
const KEY = /^(["']?)([^\s#:=[-][^:=]{0,200}?)\1[ \t]*[:=](?:\s|$|(?<==))/;

/** A body may open with a horizontal rule, so front matter is only what starts with a key. */
export function splitDocument(text: string): Document {
  const start = text.slice(0, MAX_FRONT_MATTER_LENGTH);
  const [frontMatter = "", inside = ""] = YAML.exec(start) ?? TOML.exec(start) ?? [];
  const first = inside.split("\n").find((line) => !/^\s*(#|$)/.test(line));
  const isFrontMatter = first === undefined ? inside === "" : KEY.test(first);
  return isFrontMatter ? { frontMatter, body: text.slice(frontMatter.length) } : { frontMatter: "", body: text };
}

export function joinDocument({ frontMatter, body }: Document): string {
  return frontMatter && body && !frontMatter.endsWith("\n") ? `${frontMatter}\n${body}` : frontMatter + body;
}

/** The lines of each top-level key, as written. Lines before the first key stand under the empty one. */
export function entriesOf(frontMatter: string): Map<string, string> {
  const entries = new Map<string, string>();
  let key = "";
  for (const line of frontMatter.trimEnd().split("\n").slice(1, -1)) {
    key = KEY.exec(line)?.[2] ?? key;
    entries.set(key, `${entries.get(key) ?? ""}${line}\n`);
  }
  return entries;
}

/** Front matter with these entries, between the fences of `model`. */
export function withEntries(model: string, entries: Map<string, string>): string {
  const [, open = "---\n", close = "---\n"] = /^(.*\n)(?:[^\n]*\n)*?(\S{3}[ \t]*\n*)$/.exec(model) ?? [];
  return open + [...entries.values()].join("") + close;
}

export function fieldOf(frontMatter: string, key: string): string | undefined {
  const entry = entriesOf(frontMatter).get(key);
  return entry && /^[^:=]*[:=][ \t]*["']?(.*?)["']?(?:[ \t]+#.*)?[ \t]*$/m.exec(entry.slice(0, 500))?.[1];
}

export function statusOf({ frontMatter, body }: Document): Status {
  const stated = STATUSES.find((status) => status === fieldOf(frontMatter, "status")?.toLowerCase());
  return stated ?? (body.trim() === "" ? "draft" : "current");
}

export function withStatus({ frontMatter, body }: Document, status: Status): Document {
  const line = frontMatter.startsWith("+") ? `status = "${status}"\n` : `status: ${status}\n`;
  const entries = entriesOf(frontMatter);
  entries.set("status", line + (entries.get("status")?.replace(/^.*\n(?:[ \t].*\n)*/, "") ?? ""));
  return { frontMatter: withEntries(frontMatter, entries), body };
}

/** The document with a new body. Keys that come with the new text join those that are there. */
export function withContent({ frontMatter }: Document, content: string): Document {
  const given = splitDocument(content);
  if (!frontMatter || !given.frontMatter) return { frontMatter: frontMatter || given.frontMatter, body: given.body };
  const entries = new Map([...entriesOf(frontMatter), ...entriesOf(given.frontMatter)]);
  return { frontMatter: withEntries(frontMatter, entries), body: given.body };
}
