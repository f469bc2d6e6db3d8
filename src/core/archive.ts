import { RelayError } from "./errors.ts";

/** Where the text of old messages goes when it leaves SQLite. */
export interface Archive {
  /** Text by message id. Throws `UNAVAILABLE` if it cannot be reached. */
  read(ids: readonly string[]): Promise<Map<string, string>>;
}

export const NO_ARCHIVE: Archive = {
  read() {
    throw new RelayError("UNAVAILABLE", "These messages are in the archive, but RELAY_ARCHIVE_URL is not set.");
  },
};
