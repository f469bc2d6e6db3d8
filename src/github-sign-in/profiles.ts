import {
  announceRevocation,
  CONNECT_GITHUB_PATH,
  findUserByLogin,
  getUser,
  insertUser,
  loginField,
} from "../accounts/mod.ts";
import type { Context } from "../core/context.ts";
import { quote, RelayError } from "../core/errors.ts";
import type { Reader, Tx } from "../core/sql.ts";
import { isInvited } from "../rooms/mod.ts";
import type { Profile } from "./github.ts";

/** The id of the account that this profile signs in to. Only GitHub's id finds one: never a login or an address. */
export function upsertProfile(ctx: Context, tx: Tx, profile: Profile): string {
  const userId = holderOf(tx, profile.githubId) ?? signUp(ctx, tx, profile);
  if (getUser(tx, userId).disabledAt !== null) {
    throw new RelayError("FORBIDDEN", "Your account is disabled. Ask an admin.");
  }
  followRename(tx, userId, profile);
  storeProfile(tx, userId, profile, ctx.clock());
  return userId;
}

export function connectProfile(tx: Tx, userId: string, profile: Profile, now: number): void {
  if ((holderOf(tx, profile.githubId) ?? userId) !== userId) {
    throw new RelayError(
      "CONFLICT",
      `The GitHub account ${quote(profile.login)} belongs to another account here. Sign in with it and disconnect it first.`,
    );
  }
  storeProfile(tx, userId, profile, now);
}

export function disconnectProfile(tx: Tx, userId: string, now: number): void {
  tx.run("UPDATE users SET github_id = NULL, github_login = NULL, avatar_url = NULL, email = NULL WHERE id = $userId", {
    userId,
  });
  setVerifiedEmails(tx, userId, [], now);
}

export function githubLoginOf(db: Reader, userId: string): string | undefined {
  const sql = "SELECT github_login AS login FROM users WHERE id = $userId AND github_id IS NOT NULL";
  return db.get<{ login: string }>(sql, { userId })?.login;
}

function holderOf(db: Reader, githubId: number): string | undefined {
  return db.get<{ id: string }>("SELECT id FROM users WHERE github_id = $githubId", { githubId })?.id;
}

function signUp(ctx: Context, tx: Tx, profile: Profile): string {
  if (ctx.settings.signup === "invite" && !isInvited(tx, profile.login, profile.emails)) {
    throw new RelayError(
      "FORBIDDEN",
      `Nobody has invited the GitHub account ${quote(profile.login)}. Ask a room's owner to add it. ` +
        `If you already have an account here, sign in with a link and connect GitHub at ${CONNECT_GITHUB_PATH}.`,
    );
  }
  const login = freeLogin(tx, profile.login);
  return insertUser(tx, { login, name: login, role: "member", createdAt: ctx.clock() }).id;
}

function freeLogin(db: Reader, wanted: string): string {
  const isValid = loginField.safeParse(wanted).success;
  if (isValid && !findUserByLogin(db, wanted)) return wanted;
  const stem = wanted.match(/[a-z\d][\w-]{0,29}/i)?.[0] ?? "user";
  for (let number = 2; ; number++) {
    const login = `${stem}-${number}`;
    // A made-up login must not collect an invitation meant for its real holder.
    if (!findUserByLogin(db, login) && !isInvited(db, login, [])) return login;
  }
}

/** A login that came from GitHub follows it. One that was chosen here stays, and so does `admin`. */
function followRename(tx: Tx, userId: string, { login }: Profile): void {
  const isFree = (findUserByLogin(tx, login)?.id ?? userId) === userId;
  if (!isFree || !loginField.safeParse(login).success) return;
  tx.run("UPDATE users SET login = $login WHERE id = $userId AND login = github_login AND login <> 'admin'", {
    userId,
    login,
  });
}

function storeProfile(tx: Tx, userId: string, { emails, ...profile }: Profile, now: number): void {
  tx.run(
    `UPDATE users
     SET github_id = $githubId, github_login = $login, avatar_url = $avatarUrl, email = $email,
         name = iif(chose_name, name, coalesce($name, name))
     WHERE id = $userId`,
    { ...profile, userId, email: emails[0] ?? null },
  );
  setVerifiedEmails(tx, userId, emails, now);
}

/** GitHub verifies an address for one account at a time, so whoever held one of these before has lost it. */
function setVerifiedEmails(tx: Tx, userId: string, addresses: string[], now: number): void {
  const params = { userId, emails: JSON.stringify(addresses) };
  const losses = tx.all<{ loser: string; email: string }>(
    `DELETE FROM verified_emails
     WHERE (user_id = $userId) <> (email IN (SELECT value FROM json_each($emails)))
     RETURNING user_id AS loser, email`,
    params,
  );
  tx.run(
    "INSERT OR IGNORE INTO verified_emails (user_id, email) SELECT $userId, value FROM json_each($emails)",
    params,
  );
  for (const loss of losses) tx.run("UPDATE users SET email = NULL WHERE id = $loser AND email = $email", loss);
  for (const loser of new Set(losses.map((loss) => loss.loser))) announceRevocation(tx, loser, now);
}
