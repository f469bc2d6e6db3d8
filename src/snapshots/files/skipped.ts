import { languageOf } from "../languages.ts";

const VENDORED_FOLDER =
  /^(\..*|node_modules|bower_components|_?vendor(ed)?|third[-_]?party|site-packages|venv|__pycache__|.*\.egg-info)$/;
const TEST_FOLDER = /^(tests?|__tests__|__mocks__|__fixtures__|testdata|e2e|benches|.*\.Tests)$/;
const SKIPPED_FILE = [
  /^\./,
  /[.-](min|bundle)\.[cm]?js$/,
  /\.(test|test-d|spec|stories|bench|e2e|cy)\.[cm]?[jt]sx?$/,
  /_(test\.(go|py|rb|cc|cpp|c)|spec\.rb)$/,
  /^(test_.*\.py|conftest\.py|tests\.(py|rs)|test\.[cm]?[jt]s)$/,
];

export function isSkippedFolder(path: string): boolean {
  const names = path.split("/");
  // Maven and Gradle keep tests beside src/main, so a package named `test` under it is product code.
  const main = names.findIndex((name, at) => name === "main" && names[at - 1] === "src");
  return names.some((name, at) => VENDORED_FOLDER.test(name) || (TEST_FOLDER.test(name) && (main < 0 || at < main)));
}

/** Whether the path, by its name alone, is the project's own code in a known language. */
export function isSourcePath(path: string): boolean {
  const slash = path.lastIndexOf("/");
  const name = path.slice(slash + 1);
  if (!languageOf(name) || SKIPPED_FILE.some((pattern) => pattern.test(name))) return false;
  return slash === -1 || !isSkippedFolder(path.slice(0, slash));
}
