import { Lang, parse } from "@ast-grep/napi";
import type { Extractor } from "../outline.ts";
import { outlineScript } from "./script/module.ts";

export function createSyntaxExtractor(): Extractor {
  return async (sources) =>
    sources.map(({ language, text, path }) =>
      ["ts", "tsx", "js"].includes(language)
        ? { outline: outlineScript(parse(language === "ts" ? Lang.TypeScript : Lang.Tsx, text).root(), path) }
        : {},
    );
}
