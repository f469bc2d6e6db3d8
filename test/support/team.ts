import { startRelay } from "./relay.ts";

/**
 * A gated room `team` with a public channel and a private one. `owner` owns it, `lead` is an admin of the private
 * channel, `member` is only on the whitelist, and `outsider` is not.
 */
export async function startTeam(options = {}) {
  const relay = options.relay ?? (await startRelay(options));
  const [owner, lead, member, outsider] = await Promise.all(
    ["owner", "lead", "member", "outsider"].map((login) => relay.user(login)),
  );
  const room = await owner.ok("POST", "/rooms", { name: "Team", whitelistEnabled: true });
  const entries = {};
  for (const login of ["lead", "member"]) entries[login] = await owner.ok("POST", "/rooms/team/whitelist", { login });
  const createChannel = (fields) => owner.ok("POST", "/rooms/team/channels", fields);
  const general = await createChannel({ name: "General", visibility: "public" });
  const secret = await createChannel({ name: "Secret", visibility: "private", inviteLogins: ["lead"] });
  return { relay, owner, lead, member, outsider, room, entries, general, secret };
}

export function say(user, content, channel = undefined) {
  return user.ok("POST", "/rooms/team/messages", { content, channelId: channel?.id });
}

export async function reply(user, message, content) {
  const thread = await user.ok("POST", `/rooms/team/messages/${message.id}/thread`);
  return user.ok("POST", `/threads/${thread.id}/replies`, { content });
}

export function upload(user, entityType, entityId, file = new File(["some notes"], "notes.txt")) {
  const form = new FormData();
  form.set("file", file);
  form.set("entityType", entityType);
  if (entityId) form.set("entityId", entityId);
  return user.post("/attachments", form);
}

export const contents = (messages) => messages.map(({ content }) => content);

/** Every message that a user can see in a room, oldest first, fetched page by page. */
export async function wholeHistory(user, room = "team", limit = 100) {
  const history = [];
  for (let cursor = {}; ; ) {
    const query = new URLSearchParams({ limit, ...cursor });
    const { messages, hasMore } = await user.ok("GET", `/rooms/${room}/messages?${query}`);
    history.unshift(...messages);
    if (!hasMore) return history;
    cursor = { beforeCreatedAt: messages[0].createdAt, beforeId: messages[0].id };
  }
}
