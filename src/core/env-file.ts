import { readFileSync, statSync } from "node:fs";
import { type DecodedText, decodeText } from "./encoding.ts";
import { messageOf, RelayError } from "./errors.ts";

const MAX_BYTES = 1024 * 1024;
const ASSIGNMENT = /^(?:export\s+)?([A-Za-z_]\w*)\s*=(.*)$/;
const QUOTED = /^\s*(["'])(.*?)\1(?:\s+#.*)?$/;

/** Reads `NAME=value` lines. Values are taken literally: `$` and `\` mean nothing special. */
export function readEnvFile(path: string): Record<string, string> {
  const variables: Record<string, string> = {};
  const { text, encoding } = readText(path);
  for (const [index, untrimmed] of text.split(/\r\n|\r|\n/).entries()) {
    const line = untrimmed.trim();
    if (line === "" || line.startsWith("#")) continue;
    // The line itself stays out of errors, since it may hold a secret.
    const refuse = (problem: string) => new RelayError("INVALID_SETTING", `Line ${index + 1} of ${path} ${problem}.`);
    const [, name, value] = ASSIGNMENT.exec(line) ?? [];
    if (name === undefined || value === undefined) throw refuse("is not in the form NAME=value");
    const quoted = QUOTED.exec(value)?.[2];
    if (quoted === undefined && /^\s*["']/.test(value)) throw refuse(`does not close the quote in ${name}`);
    variables[name] = quoted ?? value.replace(/\s+#.*$/, "").trim();
    // Guessing its code page could silently change a passcode or a path.
    if (encoding === "windows-1252" && /[^\t -~]/.test(variables[name]))
      throw refuse("is not in UTF-8. Save it as UTF-8");
  }
  return variables;
}

function readText(path: string): DecodedText {
  try {
    if (statSync(path).size > MAX_BYTES) throw new Error("it is larger than 1 MB");
    return decodeText(readFileSync(path));
  } catch (error) {
    throw new RelayError("INVALID_SETTING", `Cannot read the settings file ${path}: ${messageOf(error)}.`);
  }
}
