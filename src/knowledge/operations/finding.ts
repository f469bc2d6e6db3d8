import { z } from "zod";
import type { Context } from "../../core/context.ts";
import { operation } from "../../core/operation.ts";
import { RESULT_BUDGET } from "../../core/result-size.ts";
import { bestPassage, leadingThatFit } from "../../search/mod.ts";
import { KINDS } from "../files/folder.ts";
import { findPassages } from "../store/search.ts";
import { updateIndex } from "../store/search-index.ts";
import { findSymbols } from "../store/symbols.ts";
import { openWorkspace } from "../store/workspace.ts";
import { projectField } from "../text/names.ts";
import { PROJECT_PATH } from "./fields.ts";

const PASSAGE_LENGTH = 800;
const MAX_SYMBOLS = 50;

const truncatedSchema = z.object({ truncated: z.literal(true).optional() });
const passageSchema = z.object({ section: z.string(), kind: z.enum(KINDS), heading: z.string(), text: z.string() });
const symbolSchema = z.object({
  name: z.string(),
  signature: z.string(),
  doc: z.string(),
  file: z.string(),
  section: z.string(),
});

export function findingOperations(ctx: Context) {
  return {
    searchKnowledge: operation({
      name: "search_knowledge",
      title: "Search a project's knowledge",
      description:
        "Finds passages in a project's narratives, decisions and snapshots, best first. Ask in plain words or paste an identifier. In a snapshot, heading is the file's path.",
      input: z.object({ project: projectField, query: z.string(), limit: z.int().min(1).max(50).default(10) }),
      output: truncatedSchema.extend({ results: z.array(passageSchema) }),
      scope: "knowledge:read",
      effect: "reads",
      tool: true,
      route: { method: "GET", path: `${PROJECT_PATH}/search` },
      async run(actor, { project, query, limit }) {
        const found = await findPassages(ctx, [await openWorkspace(ctx, actor, project)], query, limit);
        const passages = found.map(({ section, kind, heading, text }) => {
          return { section, kind, heading, text: bestPassage(text, query, PASSAGE_LENGTH).text };
        });
        const results = leadingThatFit(passages, RESULT_BUDGET - 100);
        return { results, ...(results.length < found.length && { truncated: true as const }) };
      },
    }),

    findSymbol: operation({
      name: "find_symbol",
      title: "Find a symbol",
      description:
        "Gives the signature, doc line and file of a public function, type, class or member, such as `connect` or `Client.send`. Where none has that name, `exact` is false and the symbols are those most like it.",
      input: z.object({ project: projectField, name: z.string().trim().min(1).max(500) }),
      output: truncatedSchema.extend({ symbols: z.array(symbolSchema), exact: z.boolean() }),
      scope: "knowledge:read",
      effect: "reads",
      tool: true,
      route: { method: "GET", path: `${PROJECT_PATH}/symbols` },
      async run(actor, { project, name }) {
        const workspace = await openWorkspace(ctx, actor, project);
        await updateIndex(ctx, workspace);
        const { found, exact } = findSymbols(ctx.db, workspace.project, name);
        const symbols = leadingThatFit(found.slice(0, MAX_SYMBOLS), RESULT_BUDGET - 100);
        return { symbols, exact, ...(symbols.length < found.length && { truncated: true as const }) };
      },
    }),
  };
}
