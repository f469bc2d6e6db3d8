export { type AppPage, appPage, barTitle } from "./app-page.ts";
export { fieldsOf, goTo } from "./forms.ts";
export { SECTIONS } from "./navigation.ts";
export { type RoomView, roomAvatar, roomList, roomPath, roomTabs } from "./room.ts";
export { SEARCH_PATH } from "./search-dialog.ts";
