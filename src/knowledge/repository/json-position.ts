const TOKEN =
  /"(?:[^"\\\p{Cc}]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null|[^ \t\n]/gu;

/** For each thing that may come next, the kinds of token that fit. A string is `s`, and any other plain value `v`. */
const FITS = { value: "sv[{", item: "sv[{]", key: "s", member: "s}", colon: ":", more: ",]}", end: "" };

/** Where JSON first goes wrong, which JavaScriptCore's own error does not say. */
export function offsetOfJsonError(text: string): number {
  const closers: string[] = [];
  let next: keyof typeof FITS = "value";
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const isPlain = /^(".|-?\d|true|false|null)/.test(token);
    const kind = isPlain ? (token.startsWith('"') ? "s" : "v") : token.replace(/\w/, "?");
    if (!FITS[next].includes(kind) || ("]}".includes(kind) && closers.pop() !== kind)) return index;
    if (kind === "[" || kind === "{") {
      closers.push(kind === "[" ? "]" : "}");
      next = kind === "[" ? "item" : "member";
    } else if (kind === ":") next = "value";
    else if (kind === ",") next = closers.at(-1) === "}" ? "key" : "value";
    else if (kind === "s" && (next === "key" || next === "member")) next = "colon";
    else next = closers.length > 0 ? "more" : "end";
  }
  return text.trimEnd().length;
}

export function positionAt(text: string, offset: number): string {
  const lines = text.slice(0, offset).split("\n");
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}
