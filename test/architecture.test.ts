import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./support/process.ts";

const page = readFileSync(join(ROOT, "docs/architecture.md"), "utf8");
const rows = page
  .split("## Layout")[1]
  .split("\n## ")[0]
  .match(/^\| `.*?\|/gm);
const bottomUp = rows.reverse().flatMap((row) => row.match(/[\w.-]+/g));

const transpiler = new Bun.Transpiler({ loader: "ts" });
const imports = [...new Bun.Glob("**/*.ts").scanSync(join(ROOT, "src"))].flatMap((file) => {
  const source = readFileSync(join(ROOT, "src", file), "utf8");
  // The transpiler alone would miss imports of types.
  const paths = [
    ...transpiler.scanImports(source).map(({ path }) => path),
    ...(source.match(/(?<=from ")\.[^"]+/g) ?? []),
  ];
  return [...new Set(paths)]
    .filter((path) => path.startsWith(".") && path.endsWith(".ts"))
    .map((path) => ({ file, target: join(dirname(file), path) }));
});
const partOf = (path) => path.split("/")[0];
const crossings = imports.filter(({ file, target }) => partOf(file) !== partOf(target));

test("imports point only downward, in the order that the architecture page gives", () => {
  const level = (path) => bottomUp.indexOf(partOf(path));
  expect(crossings.length).toBeGreaterThan(100);
  expect(crossings.filter(({ file, target }) => level(target) < 0 || level(target) >= level(file))).toEqual([]);
});

test("a feature is used only through its mod.ts", () => {
  const hasFrontDoor = (part) => imports.some(({ file }) => file === `${part}/mod.ts`);
  const reachesIn = ({ target }) => hasFrontDoor(partOf(target)) && target !== `${partOf(target)}/mod.ts`;
  expect(crossings.filter(reachesIn)).toEqual([]);
});
