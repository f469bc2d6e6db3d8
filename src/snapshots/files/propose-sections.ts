import { existsSync } from "node:fs";
import { join } from "node:path";
import { escapeGlob } from "./globs.ts";
import { listSources } from "./list-sources.ts";
import { isLayoutFolder, nameSections } from "./section-names.ts";

const MAX_SECTIONS = 40;
/** A folder with more files than this is split, where it has subfolders and there is room. */
const LARGE = 60;
const MANIFESTS = "package.json Cargo.toml go.mod pyproject.toml setup.py pom.xml build.gradle build.gradle.kts";
const ASIDE = /^(dist|build|out|target|coverage|docs?|examples?|samples?|demos?|benchmarks?|fixtures|scripts)$/;
const TOOLING = /^(.*\.config\.[cm]?[jt]s|(gulp|Grunt)file\.js|setup\.py|noxfile\.py|build\.rs)$/;

interface Folder {
  path: string;
  /** Source files in it and under it. */
  size: number;
  files: string[];
  children: Map<string, Folder>;
}

/** Section names with their globs: one for each package of a monorepo, or for each main folder of a single package. */
export function proposeSections(root: string): Record<string, string[]> {
  const isPackage = ({ path }: Folder) => MANIFESTS.split(" ").some((name) => existsSync(join(root, path, name)));
  const top = folderTree(listSources(root, ["**"]).paths);
  const setAside = dropAsides(top, isPackage);
  if (top.size === 0) return {};

  const holdsOnlyParts = (folder: Folder) =>
    folder === top || (!isPackage(folder) && [...folder.children.values()].some(isPackage));
  const inPackage = (folder: Folder, parent: Folder | undefined) => isPackage(folder) || !parent;
  const sections = new Map<Folder, string[]>([[top, wholeGlobs(top, setAside)]]);
  const queue: [Folder, Folder | undefined][] = [[top, undefined]];
  for (let next = queue.shift(); next; next = queue.shift()) {
    const [folder, parent] = next;
    const isLayout = !inPackage(folder, parent) && (isLayoutFolder(folder.path) || folder.size > top.size * 0.8);
    const mustSplit = holdsOnlyParts(folder) || isLayout;
    const children = [...folder.children.values()].sort((a, b) => b.size - a.size);
    const room = MAX_SECTIONS - sections.size;
    const worthIt = mustSplit ? children : children.filter(({ size }) => size >= 5);
    if (worthIt.length === 0 || !(mustSplit || (folder.size > LARGE && worthIt.length <= room))) continue;
    const parts = worthIt.slice(0, room);
    const rest = children.slice(parts.length).sort((a, b) => (a.path < b.path ? -1 : 1));
    const loose = folder.files.length > 0 ? [`${escapeGlob(folder.path)}*`] : [];
    sections.set(folder, [...loose, ...rest.flatMap((child) => wholeGlobs(child, setAside))]);
    if (sections.get(folder)?.length === 0) sections.delete(folder);
    for (const part of parts) {
      sections.set(part, wholeGlobs(part, setAside));
      queue.push([part, folder]);
    }
    queue.sort(([a], [b]) => b.size - a.size);
  }
  return nameSections([...sections].map(([{ path }, globs]) => ({ path, globs })));
}

function wholeGlobs({ path }: Folder, setAside: string[]): string[] {
  const exceptions = setAside.filter((aside) => aside.startsWith(path));
  return [`${escapeGlob(path)}**`, ...exceptions.map((aside) => `!${escapeGlob(aside)}**`)];
}

function folderTree(paths: string[]): Folder {
  const create = (path: string): Folder => ({ path, size: 0, files: [], children: new Map() });
  const top = create("");
  for (const path of paths) {
    const names = path.split("/");
    const file = names.pop() ?? "";
    if (TOOLING.test(file)) continue;
    let folder = top;
    folder.size++;
    for (const name of names) {
      const child = folder.children.get(name) ?? create(`${folder.path}${name}/`);
      folder.children.set(name, child);
      folder = child;
      folder.size++;
    }
    folder.files.push(file);
  }
  return top;
}

/** Takes build output, examples and the like out of each package that has other code, and gives their paths. */
function dropAsides(folder: Folder, isPackage: (folder: Folder) => boolean): string[] {
  const asides = [...folder.children].filter(([name]) => ASIDE.test(name));
  const hasOtherCode = asides.reduce((sum, [, { size }]) => sum + size, 0) < folder.size;
  const dropped = asides.length > 0 && hasOtherCode && (folder.path === "" || isPackage(folder)) ? asides : [];
  for (const [name] of dropped) folder.children.delete(name);
  const children = [...folder.children.values()];
  const deeper = children.flatMap((child) => dropAsides(child, isPackage));
  folder.size = children.reduce((sum, { size }) => sum + size, folder.files.length);
  return [...dropped.map(([, { path }]) => path), ...deeper];
}
