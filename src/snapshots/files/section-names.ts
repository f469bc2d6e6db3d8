const LAYOUT = /^(src|source|lib|libs|main|java|kotlin|pkg|internal|packages|apps|crates|modules)$/;
/** The project's own files, and the names that Windows keeps for devices. */
const RESERVED = /^(index|decisions|con|prn|aux|nul|com\d|lpt\d)$/;
const MAX_LENGTH = 56;

/** A folder such as `src/`, whose name says nothing of what is in it. */
export function isLayoutFolder(path: string): boolean {
  return LAYOUT.test(path.split("/").at(-2) ?? "");
}

/** Names each section after its folder, adding the folders above it while two would share a name. */
export function nameSections(sections: { path: string; globs: string[] }[]): Record<string, string[]> {
  const named = new Map<string, string[]>();
  const byDepth = sections.toSorted((a, b) => a.path.split("/").length - b.path.split("/").length);
  for (const { path, globs } of byDepth) {
    const options = candidates(path);
    let name = options.find((option) => !named.has(option));
    for (let count = 2; !name || named.has(name); count++) name = `${options[0]}-${count}`;
    named.set(name, globs);
  }
  return Object.fromEntries([...named].sort(([a], [b]) => (a < b ? -1 : 1)));
}

function candidates(path: string): string[] {
  const all = path.split("/").map(slug).filter(Boolean);
  const telling = all.filter((word) => !LAYOUT.test(word));
  const endings = (words: string[]) => words.map((_, at) => words.slice(-at - 1).join("-"));
  return [...(telling.length > 0 ? endings(telling) : ["main"]), ...endings(all)]
    .map((name) => slug([...name].slice(0, MAX_LENGTH).join("")))
    .map((name) => (RESERVED.test(name) ? `${name}-code` : name));
}

function slug(name: string): string {
  return name
    .toLowerCase()
    .normalize()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "");
}
