export const NOTEBOOK_PATH = "/relay/notebook";

export function entryPath(id: string): string {
  return `${NOTEBOOK_PATH}/entries/${encodeURIComponent(id)}`;
}

/** A title may be anything, even `..`, so it cannot stand in the path. */
export function topicPath(title: string): string {
  return `${NOTEBOOK_PATH}/topic?${new URLSearchParams({ title })}`;
}
