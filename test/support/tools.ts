/** The programs that tests need, each with its Debian package and the tests that are skipped without it. */
export const TOOLS = {
  chromium: { names: ["chromium", "chromium-browser", "google-chrome"], debian: "chromium", usedBy: "browser" },
  ctags: { names: ["ctags-universal", "universal-ctags"], debian: "universal-ctags", usedBy: "Ctags extractor" },
  curl: { names: ["curl"], debian: "curl", usedBy: "documentation example" },
  jq: { names: ["jq"], debian: "jq", usedBy: "documentation example" },
  git: { names: ["git"], debian: "git", usedBy: "repository and installation" },
};

/** The program's path, or undefined: `test.skipIf(!toolPath("git"))`. */
export function toolPath(tool) {
  return TOOLS[tool].names.map((name) => Bun.which(name)).find(Boolean);
}
