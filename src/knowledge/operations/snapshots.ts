import { z } from "zod";
import type { Context } from "../../core/context.ts";
import { quote, RelayError } from "../../core/errors.ts";
import { OK, okResult } from "../../core/fields.ts";
import { operation } from "../../core/operation.ts";
import { RESULT_BUDGET } from "../../core/result-size.ts";
import { toIso } from "../../core/time.ts";
import { leadingThatFit } from "../../search/mod.ts";
import { requireFitting } from "../files/folder.ts";
import { beginReplacing } from "../files/replace.ts";
import { refreshLocal } from "../local/refresh.ts";
import { openRepository } from "../repository/regenerate.ts";
import { findProject, getProject, insertProject } from "../store/projects.ts";
import { updateIndex } from "../store/search-index.ts";
import { ensureSection, getSection, recordSnapshot, type Section, sectionsOf } from "../store/sections.ts";
import { openWorkspace, workspaceOf } from "../store/workspace.ts";
import { projectField, sectionField } from "../text/names.ts";
import { partsAt } from "../text/snapshot-parts.ts";
import { offsetField, PROJECT_PATH, pageSchema, SECTION_PATH, textField, timeSchema, withPage } from "./fields.ts";

const pushSchema = z.object({ pushed_at: timeSchema.nullable(), commit: z.string().nullable() });
const pushOf = (section?: Section) => ({
  pushed_at: toIso(section?.pushedAt ?? null),
  commit: section?.pushedCommit ?? null,
});

const refreshedSchema = z.object({
  kind: z.literal("local"),
  sections: z.array(z.object({ section: z.string(), changed: z.boolean(), files: z.int() })),
  problems: z.array(z.object({ path: z.string(), message: z.string() })),
});
const lastPushSchema = pushSchema.extend({
  kind: z.literal("hosted"),
  message: z.string(),
  sections: z.array(pushSchema.extend({ section: z.string() })),
});

function lastPush(sections: Section[]): z.infer<typeof lastPushSchema> {
  const pushed = sections.filter(({ pushedAt }) => pushedAt).sort((a, b) => (b.pushedAt ?? 0) - (a.pushedAt ?? 0));
  const each = pushed.map((section) => ({ section: section.name, ...pushOf(section) }));
  return {
    kind: "hosted",
    message: "The source is not on this server. To refresh its snapshots, run relay sync in the repository.",
    ...pushOf(pushed[0]),
    sections: leadingThatFit(each, RESULT_BUDGET - 1_000),
  };
}

export function snapshotOperations(ctx: Context) {
  return {
    getSnapshot: operation({
      name: "get_snapshot",
      title: "Read a snapshot",
      description:
        "Reads a section's public API, generated from the source: types, signatures and doc lines by file, with no bodies. Give path for one file's or folder's part.",
      input: z.object({
        project: projectField,
        section: sectionField,
        path: z.string().min(1).max(4_096).optional(),
        offset: offsetField,
      }),
      output: pageSchema.extend({ section: z.string(), updated_at: timeSchema.nullable(), ...pushSchema.shape }),
      scope: "knowledge:read",
      effect: "reads",
      tool: true,
      route: { method: "GET", path: `${SECTION_PATH}/snapshot` },
      async run(actor, { path, offset, ...names }) {
        const { project, folder } = await openWorkspace(ctx, actor, names.project);
        const text = folder.read(names.section, "snapshot")?.text;
        const section = getSection(ctx.db, project, names.section);
        if (text === undefined) {
          throw new RelayError("NOT_FOUND", `${quote(section.name)} has no snapshot. Give it globs in .relay.`);
        }
        const fields = { section: section.name, updated_at: toIso(section.snapshotAt), ...pushOf(section) };
        return withPage(fields, path ? partsAt(text, path) : text, offset);
      },
    }),

    refreshSnapshot: operation({
      name: "refresh_snapshot",
      title: "Refresh snapshots",
      description:
        "Regenerates a local project's snapshots from its source, or one section's. For a hosted project it says when, and from which commit, they were last pushed.",
      input: z.object({ project: projectField, section: sectionField.optional() }),
      output: z.union([refreshedSchema, lastPushSchema]),
      scope: "knowledge:write",
      effect: "adds",
      tool: true,
      route: { method: "POST", path: `${PROJECT_PATH}/refresh` },
      async run(actor, { project: handle, section }) {
        const workspace = await openWorkspace(ctx, actor, handle);
        const { project } = workspace;
        if (!project.root) {
          return lastPush(section ? [getSection(ctx.db, project, section)] : sectionsOf(ctx.db, project));
        }
        const repository = openRepository(project.root, workspace.folder);
        const { sections, problems } = await refreshLocal(ctx, workspace, repository, section ? [section] : undefined);
        const half = RESULT_BUDGET / 2 - 100;
        return {
          kind: "local" as const,
          sections: leadingThatFit(sections, half),
          problems: leadingThatFit(problems, half),
        };
      },
    }),

    pushSnapshot: operation({
      name: "push_snapshot",
      title: "Push a snapshot",
      description: "Stores a section's snapshot, and creates the hosted project and the section if need be.",
      input: z.object({
        project: projectField,
        section: sectionField,
        content: textField,
        commit: z.string().trim().min(1).max(200).optional(),
      }),
      output: okResult.extend({ project: z.string(), section: z.string(), changed: z.boolean() }),
      scope: "knowledge:write",
      effect: "changes",
      route: { method: "POST", path: "/snapshot", aliases: ["/snapshot"] },
      async run(actor, { content, commit, ...names }) {
        requireFitting(content, "snapshot", "content");
        const project = await ctx.db.write(
          (tx) => findProject(tx, actor, names.project) ?? insertProject(tx, actor, names.project, null, ctx.clock()),
        );
        if (project.root) {
          const reason = "so its snapshots come from its own source. Call refresh_snapshot";
          throw new RelayError("CONFLICT", `The project ${quote(project.name)} is local, ${reason}.`);
        }
        const workspace = workspaceOf(ctx, project);
        const pushed = await workspace.change((tx, replaced) => {
          getProject(tx, actor, project.id);
          const at = ctx.clock();
          const section = ensureSection(tx, project, names.section, at);
          const push = { key: section.key, at, commit: commit ?? null };
          tx.run("UPDATE project_sections SET pushed_at = $at, pushed_commit = $commit WHERE key = $key", push);
          const { path, old } = workspace.folder.prepare(section.name, "snapshot");
          if (old?.text !== content) {
            recordSnapshot(tx, section, content, { action: "snapshot", at, actor, commit });
            replaced.push(beginReplacing(path, old, content));
          }
          return { ...OK, project: project.name, section: section.name, changed: old?.text !== content };
        });
        await updateIndex(ctx, workspace, pushed.section);
        return pushed;
      },
    }),
  };
}
