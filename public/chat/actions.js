// What can be done to a message. A button names its action in `data-does`, and a shared menu in `data-menu`.
import { copy } from "../app/copy.js";
import { confirmAction, showDialog } from "../app/dialogs.js";
import { on } from "../app/dom.js";
import { showFailure } from "../app/errors.js";
import { placeMenu } from "../app/menus.js";
import { api, request } from "../app/request.js";
import { toast } from "../app/toast.js";
import { startEditing } from "./editor.js";
import { apiPath, conversation, me, pagePath } from "./room.js";
import { openThread } from "./thread.js";

const pathOf = (message) => `${apiPath}/messages/${message.dataset.id}`;
let inMenu;

const ACTIONS = {
  thread: (message) => openThread(message.dataset.id),
  edit: startEditing,
  notebook: (message) => showDialog(`${pagePath}/messages/${message.dataset.id}/notebook`),
  decision: (message) => showDialog(`${pagePath}/messages/${message.dataset.id}/decision`),
  link: (message) => copy(message.querySelector(".permalink").href, "Link copied"),
  text: async (message) => copy((await api("GET", pathOf(message))).content),
  react(message, { dataset: { emoji } }) {
    const own = [...message.querySelectorAll(".reaction[aria-pressed=true]")].map(({ dataset }) => dataset.emoji);
    return api(own.includes(emoji) ? "DELETE" : "PUT", `${pathOf(message)}/reactions/${encodeURIComponent(emoji)}`);
  },
  async delete(message) {
    const question = message.querySelector(".replies") ? "Delete this message and its thread?" : "Delete this message?";
    const scroller = message.closest(".scroller");
    if (!(await confirmAction(question, "Delete"))) return;
    await api("DELETE", pathOf(message));
    scroller.focus();
  },
  async press(_message, button) {
    if (button.ariaDisabled) return;
    button.ariaDisabled = true;
    try {
      await request("POST", button.dataset.path);
      toast("Done");
    } finally {
      button.ariaDisabled = null;
    }
  },
};

function perform(action, message, button) {
  ACTIONS[action](message, button).catch(showFailure);
}

on("click", "[data-does]", (button) => perform(button.dataset.does, button.closest(".message") ?? inMenu, button));

on("click", "[data-menu]", (button) => {
  const menu = document.getElementById(button.dataset.menu);
  inMenu?.classList.remove("in-menu");
  inMenu = button.closest(".message");
  inMenu.classList.add("in-menu");
  const isOwn = inMenu.dataset.author === me.id;
  document.querySelector("[data-does=edit]").hidden = !isOwn;
  document.querySelector("[data-does=delete]").hidden = !isOwn && !("owner" in conversation.dataset);
  menu.showPopover();
  placeMenu(menu, button);
  menu.querySelector("button").focus();
});

for (const menu of document.querySelectorAll("#message-menu, #reaction-menu")) {
  menu.addEventListener("toggle", () => {
    if (!document.querySelector(".menu:popover-open")) inMenu.classList.remove("in-menu");
  });
}

on("submit", "#reaction-menu form", (form, event) => {
  event.preventDefault();
  perform("react", inMenu, { dataset: { emoji: form.elements.emoji.value.trim() } });
  form.reset();
  form.parentElement.hidePopover();
});

// The arrow keys go from message to message, and Tab then enters the one reached.
on("keydown", ".scroller", (scroller, event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step || event.target.closest(".editor, pre, .table")) return;
  event.preventDefault();
  const messages = [...scroller.querySelectorAll(".message[data-id]")];
  const index = messages.indexOf(event.target.closest(".message"));
  const next = index < 0 ? messages.at(-1) : messages[index + step];
  next?.focus({ preventScroll: true });
  next?.scrollIntoView({ block: "nearest" });
});
