import type { Tx } from "../core/sql.ts";
import { headOf, insertEntry, renderTurns } from "../notebook/mod.ts";
import { addMark, findMark, hashOf } from "./marks.ts";
import { type Conversation, type Message, SOURCE_LABELS, type Tally } from "./records.ts";

/** A longer conversation becomes several entries of one topic, each of which is indexed in a few milliseconds. */
const ENTRY_LENGTH = 40_000;
const MAX_MESSAGES_AT_ONCE = 500;

/** Gives a function that stores the next entry's worth of new messages, and tells whether that was the last. */
export function conversationSteps(userId: string, conversation: Conversation, tally: Tally): (tx: Tx) => boolean {
  const { source, messages } = conversation;
  // Resuming in Claude Code copies messages into a session with another id.
  const scope = hashOf(source, source === "claude-code" ? "" : conversation.id);
  let next = 0;
  let earlierTitle: string | undefined;
  let hasAdded = false;

  function takeUnseen(tx: Tx): Map<number, Message> {
    const unseen = new Map<number, Message>();
    let length = 0;
    for (const message of messages.slice(next, next + MAX_MESSAGES_AT_ONCE)) {
      if (length > ENTRY_LENGTH / 4 && length + message.text.length > ENTRY_LENGTH) break;
      next++;
      const mark = hashOf(message.id, message.text);
      const seen = findMark(tx, userId, scope, mark);
      if (seen?.entryId) earlierTitle ??= ownTitle(tx, userId, seen.entryId);
      if (seen) continue;
      unseen.set(mark, message);
      length += message.text.length;
    }
    return unseen;
  }

  return (tx) => {
    const unseen = takeUnseen(tx);
    const [first] = unseen.values();
    if (first) {
      const id = Bun.randomUUIDv7();
      const turns = toTurns([...unseen.values()]);
      insertEntry(tx, {
        id,
        userId,
        createdAt: first.at,
        source,
        sourceLabel: SOURCE_LABELS[source],
        // What is new joins the topic that the conversation has, even if it was renamed since.
        title: earlierTitle ?? conversation.title,
        content: renderTurns(turns),
        meta: { ...conversation.meta, conversation_id: conversation.id, turns },
      });
      for (const [mark, message] of unseen) addMark(tx, userId, [scope, mark, message === first ? id : null]);
      tally.entries++;
      tally.turns += turns.length;
      hasAdded = true;
    }
    const isDone = next === messages.length;
    if (isDone && !hasAdded) tally.known++;
    return isDone;
  };
}

/** Marks can be imported, so one may name somebody else's entry. */
function ownTitle(tx: Tx, userId: string, entryId: string): string | undefined {
  const head = headOf(tx, entryId);
  return head?.userId === userId ? head.title : undefined;
}

/** A reply that tool calls interrupted is one turn. */
function toTurns(messages: Message[]): Pick<Message, "role" | "text">[] {
  const turns: Pick<Message, "role" | "text">[] = [];
  for (const { role, text } of messages) {
    const last = turns.at(-1);
    if (role === "assistant" && last?.role === role) last.text += `\n\n${text}`;
    else turns.push({ role, text });
  }
  return turns;
}
