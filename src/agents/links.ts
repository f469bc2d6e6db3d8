export const sectionPath = (project: string, section: string) =>
  `/relay/knowledge/${encodeURIComponent(project)}/${encodeURIComponent(section)}`;

type Target = { kind: "entry"; id: string } | { kind: "section"; project: string; section: string };

/** What a link, absolute or from the root, points to on this Relay. */
export function targetOf(link: string, origin: string): Target | undefined {
  const url = URL.parse(link, origin);
  if (url?.origin !== origin) return;
  const [, id] = /^\/relay\/notebook\/entries\/([^/]+)\/?$/.exec(url.pathname) ?? [];
  const [, project, section] = /^\/relay\/knowledge\/([^/]+)\/([^/]+)\/?$/.exec(url.pathname) ?? [];
  try {
    if (id) return { kind: "entry", id: decodeURIComponent(id) };
    if (project && section) {
      return { kind: "section", project: decodeURIComponent(project), section: decodeURIComponent(section) };
    }
  } catch {
    // A broken escape points nowhere.
  }
}
