import { getUser } from "../accounts/mod.ts";
import { findChannel, type MessageRow, memberIdsOf } from "../chat/mod.ts";
import type { Actor, Scope } from "../core/actor.ts";
import type { Reader } from "../core/sql.ts";
import { ASSISTANT_ID, standInFor } from "../rooms/mod.ts";

/** Only a DM counts: its members are fixed, while a channel may gain readers who then see its past. */
function isReadByAskerAlone(db: Reader, { channelId, authorId }: MessageRow): boolean {
  if (channelId === null || !findChannel(db, channelId)?.directKey) return false;
  return memberIdsOf(db, channelId).every((id) => id === authorId || id === ASSISTANT_ID);
}

/**
 * The actor as which the assistant reads, and so the whole of its privacy rule. Where others will see the answer it is
 * not the asker but the place's stand-in, to which each feature's own access rule shows only what all of them may see.
 * It never has a scope that writes, nor one that the asking credential lacked.
 */
export function readerFor(db: Reader, question: MessageRow, askedWith: readonly Scope[]): Actor {
  const isAlone = isReadByAskerAlone(db, question);
  // An edit may have come from a weaker credential than the one that asked.
  const isAllowed = (scope: Scope) => (question.editedAt === null ? scope.endsWith(":read") : scope === "chat:read");
  return {
    userId: isAlone ? question.authorId : standInFor(question.roomId, question.channelId),
    login: getUser(db, isAlone ? question.authorId : ASSISTANT_ID).login,
    scopes: askedWith.filter(isAllowed),
    credential: { kind: "local", id: "assistant", label: "The assistant" },
  };
}
