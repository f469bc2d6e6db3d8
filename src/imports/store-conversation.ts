import type { Reader } from "../core/sql.ts";
import { headOf, insertEntry, renderTurns } from "../notebook/mod.ts";
import { addMark, findMark, hashOf } from "./marks.ts";
import { type Conversation, type Message, SOURCE_LABELS, type Tally } from "./records.ts";
import type { Addition } from "./transactions.ts";

/** A longer conversation becomes several entries of one topic, each of which is indexed in a few milliseconds. */
const ENTRY_LENGTH = 32_000;

type Marked = Message & { mark: number };

/** The entries for the messages that the user has not imported before. Each message seen before gives `undefined`. */
export function* planConversation(
  db: Reader,
  userId: string,
  conversation: Conversation,
  tally: Tally,
): Generator<Addition | undefined> {
  const { source, id: conversationId } = conversation;
  // Resuming in Claude Code copies messages into a session with another id.
  const scope = hashOf(source, source === "claude-code" ? "" : conversationId);
  // What is new joins the topic that the conversation has, even if it was renamed since.
  let earlierTitle: string | undefined;

  function isSeen(reader: Reader, mark: number): boolean {
    const seen = findMark(reader, userId, scope, mark);
    if (seen?.entryId) earlierTitle ??= ownTitle(reader, userId, seen.entryId);
    return seen !== undefined;
  }

  function addition(planned: Marked[]): Addition {
    const plannedTitle = earlierTitle ?? conversation.title;
    return {
      title: plannedTitle,
      content: renderTurns(toTurns(planned)),
      write(tx, ahead) {
        const unseen = planned.filter(({ mark }) => !isSeen(tx, mark));
        const [first] = unseen;
        if (!first) return;
        const [id, title, turns] = [Bun.randomUUIDv7(), earlierTitle ?? plannedTitle, toTurns(unseen)];
        insertEntry(tx, {
          id,
          userId,
          createdAt: first.at,
          source,
          sourceLabel: SOURCE_LABELS[source],
          title,
          content: renderTurns(turns),
          meta: { ...conversation.meta, conversation_id: conversationId, turns },
          analysis: unseen.length === planned.length && title === plannedTitle ? ahead : undefined,
        });
        for (const { mark } of unseen) addMark(tx, userId, [scope, mark, mark === first.mark ? id : null]);
        tally.entries++;
        tally.turns += turns.length;
      },
    };
  }

  let unseen: Marked[] = [];
  let length = 0;
  for (const message of conversation.messages) {
    const mark = hashOf(message.id, message.text);
    if (isSeen(db, mark)) {
      yield undefined;
      continue;
    }
    if (length > ENTRY_LENGTH / 4 && length + message.text.length > ENTRY_LENGTH) {
      yield addition(unseen);
      [unseen, length] = [[], 0];
    }
    unseen.push({ ...message, mark });
    length += `${message.role}: \n\n`.length + message.text.length;
  }
  if (unseen.length > 0) yield addition(unseen);
  else tally.known++;
}

/** Marks can be imported, so one may name somebody else's entry. */
function ownTitle(db: Reader, userId: string, entryId: string): string | undefined {
  const head = headOf(db, entryId);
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
