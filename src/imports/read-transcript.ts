import { inBatches } from "./batches.ts";
import { fileOnDisk } from "./files/source.ts";
import { narrowed, peek } from "./files/text.ts";
import { readJson } from "./read-json.ts";
import type { ImportRecord } from "./records.ts";
import { collectRemarks } from "./report.ts";

/** The conversation in a Claude Code transcript, with secrets masked, and nothing else that the file may hold. */
export function readTranscript(path: string, now: number): AsyncGenerator<ImportRecord[]> {
  const file = fileOnDisk(path, "transcript.jsonl", Bun.file(path).size, now);
  const unheard = collectRemarks();
  async function* conversations() {
    const text = await peek(narrowed(await peek(file.chunks()[Symbol.asyncIterator]())));
    for await (const record of readJson(file, text, unheard)) {
      if (record.kind === "conversation" && record.source === "claude-code") yield record;
    }
  }
  return inBatches(conversations(), unheard);
}
