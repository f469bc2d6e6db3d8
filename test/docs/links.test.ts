import { expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { readSettings } from "../../src/core/settings.ts";
import { ROOT } from "../support/process.ts";

const PAGES = ["README.md", ...new Bun.Glob("docs/**/*.md").scanSync(ROOT)];

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const proseOf = (page) => read(page).replace(/^ *```.*?^ *```/gms, "");

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(page) {
  const headings = proseOf(page).match(/(?<=^#+ ).+/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
}

function relativeLinksOf(page) {
  const outsideCode = proseOf(page).replace(/`[^`]*`/g, "");
  return (outsideCode.match(/(?<=\]\()[^)\s]+/g) ?? []).filter((target) => !URL.canParse(target));
}

function resolves(page, target) {
  const [file, anchor] = target.split("#");
  const path = file ? join(dirname(page), file) : page;
  return existsSync(join(ROOT, path)) && (anchor === undefined || anchorsOf(path).includes(anchor));
}

test("every relative link in the manual leads to a file, and to a heading if it names one", () => {
  const links = PAGES.flatMap((page) => relativeLinksOf(page).map((target) => ({ page, target })));
  expect(links).toContainEqual({ page: "docs/connecting.md", target: "#claudeai" });
  expect(links.filter(({ page, target }) => !resolves(page, target))).toEqual([]);
});

test("the settings page names every variable that Relay reads", () => {
  const asked = new Set();
  readSettings(new Proxy({}, { get: (_, name) => void asked.add(name) }));
  // The source also has those that are read only when another is set.
  const inSource = read("src/core/settings.ts").match(/\bRELAY_[A-Z_]+/g);
  const variables = [...new Set([...asked, ...inSource])].filter((name) => name !== "HOME");
  expect(variables).toContain("RELAY_PUBLIC_MCP_URL");

  const documented = read("docs/settings.md").match(/\b[A-Z_]+\b/g);
  expect(variables.filter((name) => !documented.includes(name))).toEqual([]);
});
