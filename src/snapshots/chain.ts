import type { Extraction, Extractor, Source } from "./outline.ts";
import type { ExtractorName } from "./request.ts";
import { createSyntaxExtractor } from "./syntax/extractor.ts";

type Chain = (sources: Source[], order: readonly ExtractorName[]) => Promise<Map<Source, Extraction>>;

/** Gives each file to the first extractor that can outline it, and keeps the first problem met on the way. */
export function createChain(): Chain {
  const extractors: Record<ExtractorName, Extractor> = {
    "ast-grep": createSyntaxExtractor(),
    ctags: async () => [],
    regex: async () => [],
  };
  return async (sources, order) => {
    const results = new Map<Source, Extraction>();
    for (const name of order) {
      const left = sources.filter((source) => !results.get(source)?.outline);
      if (left.length === 0) break;
      const extractions = await extractors[name](left);
      for (const [at, source] of left.entries()) results.set(source, { ...extractions[at], ...results.get(source) });
    }
    return results;
  };
}
