import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tempDir } from "./cleanup.ts";
import { ROOT } from "./process.ts";

/** The text of each fenced block of one language in a page of the manual. */
export function codeBlocks(page, language) {
  const text = readFileSync(join(ROOT, page), "utf8");
  return Array.from(text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms")), ([, code]) => code);
}

/** Runs shell examples as one script. In them, a line that begins `# ` is the output that the reader is promised. */
export async function runExamples(blocks, env) {
  const script = blocks.join("\n");
  const shell = Bun.spawn(["bash", "-euo", "pipefail", "-c", script], {
    cwd: tempDir(),
    env: { PATH: process.env.PATH, ...env },
    stderr: "pipe",
  });
  const [stdout, stderr, code] = await Promise.all([shell.stdout.text(), shell.stderr.text(), shell.exited]);
  const promised = Array.from(script.matchAll(/^# (.*\n)/gm), ([, line]) => line).join("");
  return { result: { code, stderr, stdout }, promised: { code: 0, stderr: "", stdout: promised } };
}
