import { existsSync, lstatSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type IndexEntry, isGenerated, renderIndex } from "../text/index-page.ts";
import { DECISIONS, foldName } from "../text/names.ts";
import { type Folder, INDEX_FILE, MAX_BYTES, type SectionFiles } from "./folder.ts";
import { makeFolder, replaceFile } from "./replace.ts";
import { readTextFile } from "./text-file.ts";

export function indexEntryOf({ section, narrative, snapshot }: SectionFiles): IndexEntry {
  const isLog = narrative && foldName(section) === DECISIONS;
  return {
    section,
    status: narrative?.status ?? "draft",
    summary: isLog ? "What was decided, when and why." : narrative?.summary || snapshot?.summary || "",
    hasNarrative: narrative !== undefined,
    hasSnapshot: snapshot !== undefined,
  };
}

/** Brings INDEX.md up to date. One that a person wrote becomes the section `former-index`, whose name is returned. */
export function writeIndex(folder: Folder, project: string): string | undefined {
  const path = join(folder.dir, INDEX_FILE);
  const { sections } = folder.scan();
  makeFolder(folder.dir);
  if (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) rmSync(path);
  const old = readTextFile(path, MAX_BYTES.snapshot);
  if (!old?.text.trim() || isGenerated(old.text)) {
    replaceFile(path, old, renderIndex(project, [...sections.values()].map(indexEntryOf)));
    return;
  }
  let name = "former-index.md";
  for (let count = 2; existsSync(join(folder.dir, name)); count++) name = `former-index-${count}.md`;
  renameSync(path, join(folder.dir, name));
  writeIndex(folder, project);
  return name;
}
