import { quote, RelayError } from "../../core/errors.ts";

const SUGGESTIONS = 20;

/** The part of a snapshot for one file, named in full or by its ending, or the parts for the files in a folder. */
export function partsAt(snapshot: string, given: string): string {
  const wanted = given
    .normalize()
    .replaceAll("\\", "/")
    .replace(/^\.?\/|\/$/g, "");
  const parts = snapshot.split(/^(?=#{2,6} )/m).flatMap((text) => {
    const path = /^#{2,6} +`?([^`\n]+)/.exec(text)?.[1]?.trim();
    return path ? { path, text } : [];
  });
  const ways = [
    (path: string) => path === wanted,
    (path: string) => path.startsWith(`${wanted}/`),
    (path: string) => path.endsWith(`/${wanted}`),
  ];
  const found = ways.map((fits) => parts.filter(({ path }) => fits(path))).find((some) => some.length > 0);
  if (found) return found.map(({ text }) => `${text.trimEnd()}\n`).join("\n");
  throw new RelayError("NOT_FOUND", `The snapshot has no file ${quote(given)}. See data.paths, or leave path out.`, {
    paths: parts.slice(0, SUGGESTIONS).map(({ path }) => path),
  });
}
