import { type RoomView, roomPath } from "../shell/mod.ts";

export const SETTINGS_ROUTE = "/relay/app/:slug/settings";

export function settingsPath(room: RoomView, ...steps: string[]): string {
  return [roomPath(room), "settings", ...steps].join("/");
}
