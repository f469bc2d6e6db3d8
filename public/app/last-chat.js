// "Chat" in the sidebar leads back to the conversation that was last open.
import { recall, remember } from "./storage.js";

const KEY = "last chat";
const link = document.querySelector(".sections a");
const open = document.querySelector("#places [aria-current=page]");

if (open) remember(KEY, open.getAttribute("href"));
// Someone shut out of that room needs a way to the others.
else if (document.querySelector(".access")) remember(KEY);
link.href = recall(KEY) ?? link.href;
