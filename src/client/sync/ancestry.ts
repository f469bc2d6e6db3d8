import { relative } from "node:path";
import { sha256 } from "../../core/crypto.ts";
import { decodeTextFile, git, gitBytes } from "../../knowledge/mod.ts";
import type { Agreement } from "./ledger.ts";

const OWN_WORK = /^\w+ (commit|revert|cherry-pick)/;

/** Where git stands: its HEAD, and how often that has moved. */
export type GitPosition = Pick<Agreement, "commit" | "moves">;

export function gitPositionOf(root: string): GitPosition {
  const commit = git(root, "rev-parse", "--verify", "HEAD");
  return commit ? { commit, moves: movesOf(root) } : {};
}

/**
 * The hashes of texts that a narrative's file may have grown from, the likeliest first. That is what was last agreed,
 * unless git has since put another text there: going back to an old text is not asking to delete the newer one.
 */
export function likelyBases(root: string, path: string, hash: string, agreed: Agreement | undefined): string[] {
  const file = relative(root, path);
  const hashAt = (revision: string) => {
    const bytes = gitBytes(root, "show", `${revision}:./${file}`);
    return bytes && sha256(decodeTextFile(bytes).text);
  };
  const present = (...hashes: (string | undefined)[]) => hashes.filter((one) => one !== undefined);

  if (!agreed?.base) return present(agreed?.sent, hash, hashAt("HEAD"));
  const { base, sent, commit, moves = 0, modifiedAt = 0 } = agreed;
  if (hash === base || hash === sent || !commit) return present(sent, base);

  const then = hashAt(commit);
  if (then !== hashAt("HEAD") && !onlyCommittedSince(root, moves)) {
    const fork = git(root, "merge-base", commit, "HEAD");
    return present(hash, fork && hashAt(fork));
  }
  const wasRestored = then !== base && then === hashAt("") && lastSeenByGit(root, file) >= Math.floor(modifiedAt);
  return wasRestored ? present(then) : present(sent, base);
}

function movesOf(root: string): number {
  return Number(git(root, "rev-list", "--walk-reflogs", "--count", "HEAD") ?? 0);
}

/** Starting a new branch counts too, as it changes no file. */
function onlyCommittedSince(root: string, earlierMoves: number): boolean {
  const since = movesOf(root) - earlierMoves;
  const moves = git(root, "reflog", "--format=%H %gs", `--max-count=${since + 1}`)?.split("\n") ?? [];
  const staysPut = (move: string, at: number) => move.startsWith(`${moves[at + 1]?.split(" ")[0]} checkout`);
  return since > 0 && moves.slice(0, since).every((move, at) => OWN_WORK.test(move) || staysPut(move, at));
}

/** When the file last had the text that git's index holds. */
function lastSeenByGit(root: string, file: string): number {
  const [, seconds, nanoseconds] = /mtime: (\d+):(\d+)/.exec(git(root, "ls-files", "--debug", "--", file) ?? "") ?? [];
  return Number(seconds) * 1e3 + Number(nanoseconds) / 1e6;
}
