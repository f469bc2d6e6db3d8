export { type AppPage, appPage } from "./app-page.ts";
export { fieldsOf, goTo } from "./forms.ts";
export { type RoomView, roomAvatar, roomPath, roomTabs } from "./room.ts";
