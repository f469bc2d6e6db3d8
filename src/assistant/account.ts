import { findUserByLogin, getUser, type User } from "../accounts/mod.ts";
import type { Reader, Tx } from "../core/sql.ts";
import { ASSISTANT_ID } from "../rooms/mod.ts";

export const USUAL_LOGIN = "relay";

export function findAssistant(db: Reader): User | undefined {
  return db.get("SELECT 1 FROM users WHERE id = $id", { id: ASSISTANT_ID }) ? getUser(db, ASSISTANT_ID) : undefined;
}

/** Someone who already has the usual login keeps it, and their mentions. */
function freeLogin(db: Reader): string {
  for (let number = 0; ; number++) {
    const login = number === 0 ? USUAL_LOGIN : `${USUAL_LOGIN}-assistant${number > 1 ? `-${number}` : ""}`;
    if (!findUserByLogin(db, login)) return login;
  }
}

export function ensureAccount(tx: Tx, now: number): User {
  if (!findAssistant(tx)) {
    tx.run("INSERT INTO users (id, login, name, role, created_at) VALUES ($id, $login, 'Relay', 'bot', $now)", {
      id: ASSISTANT_ID,
      login: freeLogin(tx),
      now,
    });
  }
  return getUser(tx, ASSISTANT_ID);
}
