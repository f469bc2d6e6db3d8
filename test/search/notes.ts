import { startRelay } from "../support/relay.ts";

/**
 * A notebook that holds `notes`, each a text or `{title, content}`, saved in their order.
 * `find` gives the names of the notes that a query finds, best first.
 */
export async function saveNotes(notes, options = {}) {
  const relay = await startRelay(options);
  const writer = await relay.user("writer");
  const names = new Map();
  for (const [name, note] of Object.entries(notes)) {
    const fields = typeof note === "string" ? { title: "Notes", content: note } : note;
    names.set((await writer.ok("POST", "/notebook/entries", fields)).entry.id, name);
  }
  async function find(query, more = {}) {
    const { entries } = await writer.ok("GET", `/notebook/search?${new URLSearchParams({ query, ...more })}`);
    return entries.map(({ id }) => names.get(id));
  }
  return { relay, writer, find };
}
