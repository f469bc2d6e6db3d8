import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const afterThisTest = [];
const afterTheRun = [];

/** Undoes something after the current test, or with `shared` after the whole run. The latest is undone first. */
export function onCleanup(undo, { shared = false } = {}) {
  (shared ? afterTheRun : afterThisTest).push(undo);
}

async function undoAll(steps) {
  const failures = [];
  while (steps.length > 0) await Promise.try(steps.pop()).catch((error) => failures.push(error));
  if (failures.length > 0) throw failures[0];
}

export const cleanUpTest = () => undoAll(afterThisTest);
export const cleanUpAll = () => undoAll(afterTheRun);

export function tempDir(options = {}) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), "relay-test-")));
  onCleanup(() => rmSync(dir, { recursive: true, force: true }), options);
  return dir;
}
