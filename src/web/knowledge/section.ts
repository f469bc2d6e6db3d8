import { notVisible } from "../../core/errors.ts";
import { type Content, type Html, html } from "../../core/html.ts";
import { invoke } from "../../core/operation.ts";
import type { ShownProject } from "../../knowledge/mod.ts";
import { htmlResponse, icon, localTime, markdown, tabs } from "../../ui/mod.ts";
import { cutPoint, openFence, refreshing, sends } from "../parts/mod.ts";
import type { AppPage } from "../shell/mod.ts";
import { findSection, named, projectFrame, type Section, sectionsOf, statusBadges, type Visit } from "./frame.ts";
import { projectApi, sectionPath } from "./paths.ts";

const PIECE_LENGTH = 14_000;
const STATUSES = ["draft", "current", "outdated"];
/** A snapshot's title and its note to editors, which the page says in its own way. */
const SNAPSHOT_HEAD = /^# .*\n+(?:<!--.*-->\n+)?/;

export function sectionHeader(project: ShownProject, name: string, current: "Read" | "History") {
  const path = sectionPath(project, name);
  const links = Object.entries({ Read: path, History: `${path}/history` });
  return {
    title: `${name} · ${project.name}`,
    heading: html`<bdi class="truncate">${name}</bdi>`,
    subtitle: project.name,
    actions: html`<a class="button" href="${path}/edit">${icon("edit")}Edit</a>`,
    tabs: tabs(
      "Section",
      links.map(([label, href]) => ({ label, href, current: label === current })),
    ),
  } satisfies Partial<AppPage>;
}

export async function sectionPage(visit: Visit): Promise<Response> {
  const { call, project } = visit;
  const sections = await sectionsOf(visit);
  const section = findSection(sections, named(visit).section);
  if (!section) throw notVisible("section", named(visit).section);

  const unwritten = html`<div class="vacant">Nothing is written yet.
    <a href="${sectionPath(project, section.section)}/edit">Say why this part is as it is</a>, or ask Claude to.</div>`;
  const narrative = html`<section class="pane" id="narrative" aria-label="Narrative">
    ${refreshing(call, "state", state(project, section))}
    ${(await piece(visit, "narrative")) ?? unwritten}
  </section>`;
  const snapshot =
    section.snapshot_at &&
    html`<section class="pane snapshot" id="snapshot" aria-label="Snapshot" tabindex="0">
      <header><h2>Public API</h2><span class="hint">Generated ${localTime(section.snapshot_at)}</span></header>
      ${await piece(visit, "snapshot")}
    </section>`;
  return projectFrame(visit, sections, {
    ...sectionHeader(project, section.section, "Read"),
    layout: snapshot ? "wide" : "narrow",
    body: html`<div class="panes">${narrative}${snapshot}</div>`,
  });
}

export async function moreText(visit: Visit): Promise<Response> {
  const { kind, offset = "0", fence = "" } = Object.fromEntries(visit.call.url.searchParams);
  const reopened = /^(`{3,}|~{3,})[\w+#-]{0,20}/.exec(fence.trim())?.[0];
  const more = await piece(
    visit,
    kind === "snapshot" ? kind : "narrative",
    Number(offset),
    reopened && `${reopened}\n`,
  );
  return htmlResponse(visit.call, html`${more}`);
}

/** Some of a text, and a button that fetches the next piece as it comes into sight. `fence` reopens a code block. */
async function piece(visit: Visit, kind: "narrative" | "snapshot", offset = 0, fence = ""): Promise<Content> {
  const { ops, actor, project } = visit;
  const input = { ...named(visit), offset };
  const { content, truncated } = await (kind === "snapshot"
    ? invoke(ops.getSnapshot, actor, input)
    : invoke(ops.getContext, actor, input));
  if (content.trim() === "" && !truncated) return;
  const end = cutPoint(content, 0, truncated ? Math.min(PIECE_LENGTH, content.length - 1) : PIECE_LENGTH);
  const text = fence + content.slice(0, end);
  const next = new URLSearchParams({ kind, offset: String(offset + end), fence: openFence(text, text.length) });
  return [
    markdown(kind === "snapshot" && offset === 0 ? text.replace(SNAPSHOT_HEAD, "") : text),
    end < content.length &&
      html`<button type="button" class="button small read-on" hx-get="${sectionPath(project, input.section)}/more?${next.toString()}"
        hx-trigger="click, intersect once" hx-swap="outerHTML" hx-sync="drop">Read on</button>`,
  ];
}

function state(project: ShownProject, { section, status, stale, updated_at }: Section): Html {
  const url = `${projectApi(project)}/sections/${encodeURIComponent(section)}/status`;
  const marks = (value: string) => sends("PUT", url, { values: { status: value } });
  const items = STATUSES.map(
    (value) => html`<button type="button" class="menu-item" ${marks(value)}>Mark as ${value}</button>`,
  );
  return html`<header>
      <h2>Narrative</h2><span class="hint grow">${updated_at && html`Written ${localTime(updated_at)}`}</span>
      <button type="button" class="button small quiet" id="status" popovertarget="status-menu">
        <span class="visually-hidden">Status:</span>${statusBadges({ status, stale })}${icon("down")}
      </button>
      <div class="menu" id="status-menu" popover>${items}</div>
    </header>
    ${
      stale &&
      html`<div class="notice warning row wrap">
        <span class="stale-text"><strong>Stale.</strong> The public API has changed since this was written.</span>
        <button type="button" class="button small" ${marks("current")}>It is still right</button>
      </div>`
    }`;
}
