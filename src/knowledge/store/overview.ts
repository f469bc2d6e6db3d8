import type { Reader } from "../../core/sql.ts";
import { indexEntryOf } from "../files/index-file.ts";
import type { IndexEntry } from "../text/index-page.ts";
import { foldName } from "../text/names.ts";
import { type Section, sectionsOf } from "./sections.ts";
import type { Workspace } from "./workspace.ts";

export type SectionOverview = IndexEntry & { row: Section };

/** Each section as the index shows it, with what the database knows of it. */
export function overviewOf(db: Reader, { project, folder }: Workspace): SectionOverview[] {
  const { sections } = folder.scan();
  return sectionsOf(db, project).flatMap((row) => {
    const files = sections.get(foldName(row.name));
    return files ? { ...indexEntryOf(files), row } : [];
  });
}
