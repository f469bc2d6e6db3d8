import { existsSync } from "node:fs";
import { join } from "node:path";
import { escapeGlob } from "./globs.ts";
import { listSources } from "./list-sources.ts";
import { isLayoutPath, nameSections } from "./section-names.ts";

const MAX_SECTIONS = 40;
/** A folder with more files than this is split, where it has subfolders and there is room. */
const LARGE = 60;
/** The fewest files that are split off such a folder. */
const SIZABLE = 5;
const MANIFESTS = "package.json Cargo.toml go.mod pyproject.toml setup.py pom.xml build.gradle build.gradle.kts";
const ASIDE = /^(dist|build|out|target|coverage|docs?|examples?|samples?|demos?|benchmarks?|fixtures|scripts)$/;
const TOOLING = /^(.*\.config\.[cm]?[jt]s|(gulp|Grunt)file\.js|setup\.py|noxfile\.py|build\.rs)$/;

interface Folder {
  path: string;
  /** Source files in it and under it. */
  size: number;
  files: number;
  isPackage: boolean;
  /** The path of the nearest package above it, other than the root. */
  within: string;
  children: Map<string, Folder>;
}

/** Section names with their globs: one for each package of a monorepo, or for each main folder of a single package. */
export function proposeSections(root: string): Record<string, string[]> {
  const top = folderTree(root, listSources(root, ["**"]).paths);
  const setAside = dropAsides(top);
  if (top.size === 0) return {};
  const sections = new Map<Folder, string[]>([[top, wholeGlobs(top, setAside)]]);
  const urgency = (folder: Folder) => folder.size + (onlyGroups(innermost(folder), top) ? top.size : 0);
  const splitFrom = new Map<Folder, Folder>();
  const queue = [top];
  for (let next = queue.shift(); next; next = queue.shift()) {
    const folder = innermost(next);
    const parts = partsOf(folder, top, MAX_SECTIONS - sections.size);
    if (parts.length === 0) continue;
    const rest = [...folder.children.values()].filter((child) => !parts.includes(child));
    const loose = folder.files > 0 ? [`${escapeGlob(folder.path)}*`] : [];
    const left = [...loose, ...rest.flatMap((child) => wholeGlobs(child, setAside))];
    sections.delete(next);
    if (left.length > 0) sections.set(folder, left);
    for (const part of parts) sections.set(part, wholeGlobs(part, setAside));
    if (!onlyGroups(folder, top)) for (const part of parts) splitFrom.set(innermost(part), folder).set(part, folder);
    queue.push(...parts);
    queue.sort((a, b) => urgency(b) - urgency(a));
  }
  const within = (folder: Folder) => folder.within || (splitFrom.get(folder)?.path ?? "");
  return nameSections([...sections].map(([folder, globs]) => ({ path: folder.path, within: within(folder), globs })));
}

/** The subfolders that get sections of their own, of which there is room for so many. */
function partsOf(folder: Folder, top: Folder, room: number): Folder[] {
  const children = [...folder.children.values()].sort((a, b) => b.size - a.size);
  if (onlyGroups(folder, top)) return children.slice(0, room);
  const sizable = children.filter(({ size }) => size >= SIZABLE);
  return folder.size > LARGE && sizable.length <= room ? sizable : [];
}

/** A folder such as `src/` or `packages/`, or one that is nearly the whole project, is no subject of its own. */
function onlyGroups(folder: Folder, top: Folder): boolean {
  if (folder === top) return true;
  if (folder.isPackage || folder.within) return false;
  return (
    isLayoutPath(folder.path) ||
    folder.size > top.size * 0.8 ||
    folder.children.values().some((child) => child.isPackage)
  );
}

/** Passes through folders that hold nothing but one other, as in `src/main/java/org/example/`. */
function innermost(folder: Folder): Folder {
  const [only, ...others] = folder.children.values();
  return only && others.length === 0 && folder.files === 0 ? innermost(only) : folder;
}

function wholeGlobs({ path }: Folder, setAside: string[]): string[] {
  const exceptions = setAside.filter((aside) => aside.startsWith(path));
  return [`${escapeGlob(path)}**`, ...exceptions.map((aside) => `!${escapeGlob(aside)}**`)];
}

function folderTree(root: string, paths: string[]): Folder {
  function create(path: string, parent?: Folder): Folder {
    const isPackage = MANIFESTS.split(" ").some((name) => existsSync(join(root, path, name)));
    const within = (parent?.isPackage ? parent.path : parent?.within) ?? "";
    return { path, size: 0, files: 0, isPackage, within, children: new Map() };
  }
  const top = create("");
  for (const path of paths) {
    const names = path.split("/");
    if (TOOLING.test(names.pop() ?? "")) continue;
    let folder = top;
    folder.size++;
    for (const name of names) {
      const child = folder.children.get(name) ?? create(`${folder.path}${name}/`, folder);
      folder.children.set(name, child);
      folder = child;
      folder.size++;
    }
    folder.files++;
  }
  return top;
}

/** Takes build output, examples and the like out of each package that has other code, and gives their paths. */
function dropAsides(folder: Folder): string[] {
  const asides = [...folder.children].filter(([name]) => ASIDE.test(name));
  const hasOtherCode = asides.reduce((sum, [, { size }]) => sum + size, 0) < folder.size;
  const dropped = hasOtherCode && (folder.path === "" || folder.isPackage) ? asides : [];
  for (const [name] of dropped) folder.children.delete(name);
  const children = [...folder.children.values()];
  const deeper = children.flatMap(dropAsides);
  folder.size = children.reduce((sum, { size }) => sum + size, folder.files);
  return [...dropped.map(([, { path }]) => path), ...deeper];
}
