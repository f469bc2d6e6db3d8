export { ownedRoom, roomSettingsPage, settingsPage } from "./frame.ts";
export { pageSection } from "./parts.ts";
