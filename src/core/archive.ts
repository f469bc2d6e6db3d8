/** Where the text of old messages goes when it leaves SQLite. */
export interface Archive {
  /** Text by message id. Throws `UNAVAILABLE` if it cannot be reached. */
  read(ids: readonly string[]): Promise<Map<string, string>>;
}
