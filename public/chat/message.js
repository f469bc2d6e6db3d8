// The server's markup is the same for everyone. Here it becomes this reader's.
import { me } from "./room.js";

const markupOf = new WeakMap();

export function personalise(message) {
  for (const part of message.querySelectorAll("[data-part]")) markupOf.set(part, part.innerHTML);
  for (const mention of message.querySelectorAll(`[data-mentions="${me.id}"]`)) mention.classList.add("of-me");
  for (const reaction of message.querySelectorAll(".reaction")) {
    reaction.ariaPressed = reaction.title.split(", ").includes(me.login);
  }
  return message;
}

/** Replaces only what differs, so that a reaction leaves a selection, a scrolled code block or an editor alone. */
export function update(message, fresh) {
  const focused = message.contains(document.activeElement) && document.activeElement;
  message.dataset.thread = fresh.dataset.thread;
  const parts = message.querySelectorAll("[data-part]");
  for (const [index, part] of personalise(fresh).querySelectorAll("[data-part]").entries()) {
    if (markupOf.get(part) === markupOf.get(parts[index])) continue;
    parts[index].replaceChildren(...part.childNodes);
    markupOf.set(parts[index], markupOf.get(part));
  }
  if (!focused || focused.isConnected) return;
  const { does, emoji } = focused.dataset;
  const twin = [...message.querySelectorAll("footer button")].find(
    ({ dataset }) => dataset.does === does && dataset.emoji === emoji,
  );
  (twin ?? message).focus({ preventScroll: true });
}
