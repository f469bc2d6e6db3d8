const byId = (items) => new Map(items.map((item) => [item.id, item]));
const sorted = (map) => [...map.values()].sort((a, b) => (a.id < b.id ? -1 : 1));

async function fetchMessages(user, room, channelId) {
  const { messages } = (await user.get(`/rooms/${room}/messages`, { limit: 100, ...(channelId && { channelId }) }))
    .body;
  const threads = (messages ?? []).filter(({ replyCount }) => replyCount > 0);
  const replies = await Promise.all(threads.map(({ threadId }) => user.ok("GET", `/threads/${threadId}/replies`)));
  return [...(messages ?? []), ...replies.flatMap(({ replies }) => replies)];
}

const fetchNotifications = async (user, room) =>
  (await user.ok("GET", `/rooms/${room}/notifications?limit=200`)).notifications;

/** A client's copy of a room, fetched over the API. */
export async function fetchReplica(user, room) {
  const get = (path) => user.ok("GET", `/rooms/${room}${path}`);
  const [details, { channels, roomWide }, messages, notifications, { boards }] = await Promise.all([
    get(""),
    get("/channels"),
    fetchMessages(user, room),
    fetchNotifications(user, room),
    get("/boards"),
  ]);
  const places = [{ id: null, ...roomWide }, ...channels];
  return {
    room: details,
    channels: byId(channels.map(({ unread, mentions, lastReadId, lastReadCreatedAt, ...channel }) => channel)),
    markers: new Map(places.map(({ id, lastReadId }) => [id, lastReadId])),
    counts: Object.fromEntries(places.map(({ id, unread, mentions }) => [id, { unread, mentions }])),
    messages: byId(messages),
    notifications: byId(notifications),
    layouts: byId(
      boards.map(({ id, columns }) => ({ id, columns: columns.map(({ cards }) => cards.map(({ id }) => id)) })),
    ),
    cards: byId(
      boards.flatMap(({ columns }) => columns.flatMap(({ cards }) => cards.map(({ saved, ...card }) => card))),
    ),
  };
}

function forgetMessages(replica, isGone) {
  for (const message of replica.messages.values()) if (isGone(message)) replica.messages.delete(message.id);
  for (const { id, messageId } of replica.notifications.values()) {
    if (messageId && !replica.messages.has(messageId)) replica.notifications.delete(id);
  }
}

/** Applies a frame as docs/live.md tells clients to. Its only fetch is the past of a channel that its user was added to. */
export async function applyFrame(replica, frame, user) {
  const { message = frame.reply, channel, notification } = frame;
  switch (frame.type) {
    case "message":
    case "thread_reply":
    case "message_updated":
      return replica.messages.set(message.id, message);
    case "message_deleted":
      return forgetMessages(replica, ({ id, parentId }) => id === frame.messageId || parentId === frame.messageId);
    case "channel_created":
      if (channel.members.some(({ id, admin }) => id === user.id && !admin)) await adoptPast(replica, channel.id, user);
      return replica.channels.set(channel.id, channel);
    case "direct_created":
    case "channel_updated":
      return replica.channels.set(channel.id, channel);
    case "channel_deleted":
      replica.channels.delete(frame.channelId);
      return forgetMessages(replica, ({ channelId }) => channelId === frame.channelId);
    case "read_updated":
      return replica.markers.set(frame.channelId, frame.lastReadId);
    case "notification":
      return replica.notifications.set(notification.id, notification);
    case "notification_removed":
      return replica.notifications.delete(frame.notificationId);
    case "room_updated":
      return Object.assign(replica.room, frame.room);
    case "board_updated":
      replica.layouts.set(frame.boardId, {
        id: frame.boardId,
        columns: frame.board.columns.map(({ cardIds }) => cardIds),
      });
      return frame.card ? replica.cards.set(frame.cardId, frame.card) : replica.cards.delete(frame.cardId);
    default:
      throw new Error(`Unexpected frame ${JSON.stringify(frame)}`);
  }
}

async function adoptPast(replica, channelId, user) {
  const fresh = await fetchReplica(user, replica.room.id);
  for (const kind of ["messages", "notifications"]) {
    for (const item of fresh[kind].values()) if (item.channelId === channelId) replica[kind].set(item.id, item);
  }
  replica.markers.set(channelId, fresh.markers.get(channelId));
}

/** What a client would show. Counts are worked out from the copy, unless it came with the server's own. */
export function viewOf(replica, user, counts = countsOf(replica, user)) {
  const messages = sorted(replica.messages);
  const { cards, layouts } = replica;
  const positionOf = (id) =>
    sorted(layouts)
      .flatMap(({ columns }) => columns)
      .find((ids) => ids.includes(id))
      ?.indexOf(id);
  return {
    room: replica.room,
    channels: sorted(replica.channels),
    messages,
    notifications: sorted(replica.notifications).map(({ message, ...notification }) => notification),
    layouts: sorted(layouts),
    cards: sorted(cards).map((card) => ({ ...card, position: positionOf(card.id) })),
    counts,
  };
}

function countsOf({ channels, markers, messages, notifications }, user) {
  const countsIn = (place) => ({
    unread: sorted(messages).filter(
      ({ id, channelId, parentId, author }) =>
        channelId === place && !parentId && author.id !== user.id && id > (markers.get(place) ?? ""),
    ).length,
    mentions: sorted(notifications).filter(
      ({ channelId, state, userId }) => channelId === place && state === "unread" && userId === user.id,
    ).length,
  });
  return Object.fromEntries([null, ...channels.keys()].map((place) => [place, countsIn(place)]));
}
