import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createSnapshotter, parseSnapshot } from "../../src/snapshots/mod.ts";
import { onCleanup, tempDir } from "../support/cleanup.ts";

export const snapshotter = createSnapshotter();
onCleanup(() => snapshotter.close(), { shared: true });

export function write(root, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  return root;
}

export const project = (files) => write(tempDir(), files);

export const snapshotOf = (root, options = {}) =>
  snapshotter.snapshot({ root, section: "api", globs: ["**"], ...options });

export async function pathsIn(root, options = {}) {
  return parseSnapshot((await snapshotOf(root, options)).content).map(({ path }) => path);
}
