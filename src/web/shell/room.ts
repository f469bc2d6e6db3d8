import type { z } from "zod";
import type { Actor } from "../../core/actor.ts";
import { type Html, html } from "../../core/html.ts";
import type { roomSchema } from "../../rooms/mod.ts";
import { avatar, tabs } from "../../ui/mod.ts";

export type RoomView = z.infer<typeof roomSchema>;

export function roomPath({ slug }: Pick<RoomView, "slug">): string {
  return `/relay/app/${slug}`;
}

export function roomAvatar(room: RoomView, size: "small" | "large" | "" = ""): Html {
  if (room.avatarUrl) return html`<img class="avatar ${size}" src="${room.avatarUrl}" alt="">`;
  return avatar({ login: room.id, name: room.name }, size);
}

/** The way between a room's pages. */
export function roomTabs(room: RoomView, actor: Actor, current: "Messages" | "Boards" | "Room settings"): Html {
  const paths = {
    Messages: "",
    Boards: "/boards",
    ...(room.ownerId === actor.userId && { "Room settings": "/settings" }),
  };
  return tabs(
    "Room",
    Object.entries(paths).map(([label, path]) => ({ label, href: roomPath(room) + path, current: label === current })),
  );
}
