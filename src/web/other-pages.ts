import type { Context } from "../core/context.ts";
import type { Route } from "../core/http.ts";
import { boardPages } from "./boards/mod.ts";
import { importPages } from "./imports/mod.ts";
import { inboxPages } from "./inbox/mod.ts";
import { integrationPages } from "./integrations/mod.ts";
import { knowledgePages } from "./knowledge/mod.ts";
import { notebookPages } from "./notebook/mod.ts";
import { settingsPages } from "./settings/mod.ts";

export function otherPages(ctx: Context): Route[] {
  return [settingsPages, boardPages, inboxPages, notebookPages, knowledgePages, importPages, integrationPages].flatMap(
    (pages) => pages(ctx),
  );
}
