/** The one account that is in every room. It has no credential, and reads only through a stand-in. */
export const ASSISTANT_ID = "usr_assistant";

/** In place of a user's id, it reads what everyone in one place may read: it owns nothing and enters only that room. */
export function standInFor(roomId: string, channelId: string | null): string {
  return `${roomId}/${channelId ?? ""}`;
}

export function isStandIn(userId: string): boolean {
  return userId.includes("/");
}

export function roomOfStandIn(userId: string): string {
  return userId.slice(0, userId.indexOf("/"));
}
