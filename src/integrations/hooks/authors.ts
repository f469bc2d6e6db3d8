import { findUserByLogin, insertUser, type User } from "../../accounts/mod.ts";
import type { Tx } from "../../core/sql.ts";
import type { HookRow } from "./hooks.ts";
import { FORMATS } from "./read.ts";

// Nobody can register or mention a login with brackets.
const SUFFIX = "[hook]";

/** The one account under which hooks of a kind post. It enters no room. */
export function hookAuthor(tx: Tx, kind: HookRow["kind"], createdAt: number): User {
  const login = kind + SUFFIX;
  return findUserByLogin(tx, login) ?? insertUser(tx, { login, name: FORMATS[kind].author, role: "bot", createdAt });
}

export function isHookAuthor({ login }: User): boolean {
  return login.endsWith(SUFFIX);
}
