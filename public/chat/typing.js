import { parse } from "../app/dom.js";
import { onLive, sendFrame } from "../app/live.js";
import { me, placeOf } from "./room.js";

const TELL_EVERY = 3000;
const SHOWN_FOR = 5000;

/** Tells others that this person is typing, and shows who else is. */
export function trackTyping(form, { root, place }) {
  const line = form.querySelector(".typing");
  const typists = new Map();
  const channelId = root.dataset.channel || null;
  // A thread has no id until its first reply.
  const threadId = () => (root.dataset.parent ? root.querySelector(".message")?.dataset.thread : null);
  let toldAt = 0;

  function show() {
    const names = [...typists.values()].map(({ name }) => `\u2068${name}\u2069`);
    const who = names.length > 3 ? "Several people" : new Intl.ListFormat("en").format(names);
    line.textContent = names.length === 0 ? "" : `${who} ${names.length === 1 ? "is" : "are"} typing…`;
  }

  function stop(id) {
    clearTimeout(typists.get(id)?.timer);
    if (typists.delete(id)) show();
  }

  form.addEventListener("input", ({ target }) => {
    if (target.value === "" || threadId() === "" || Date.now() - toldAt < TELL_EVERY) return;
    toldAt = Date.now();
    sendFrame({ type: "typing", channelId, threadId: threadId() });
  });
  form.addEventListener("submit", () => {
    toldAt = 0;
  });

  function noteTypist({ user, ...at }) {
    if (user.id === me.id || at.channelId !== channelId || at.threadId !== threadId()) return;
    clearTimeout(typists.get(user.id)?.timer);
    typists.set(user.id, { name: user.name, timer: setTimeout(stop, SHOWN_FOR, user.id) });
    show();
  }

  function noteMessage({ html }) {
    const said = typists.size > 0 && parse(html).dataset;
    if (said && placeOf(said) === place) stop(said.author);
  }

  onLive("typing", noteTypist, form);
  onLive("message thread_reply", noteMessage, form);
}
