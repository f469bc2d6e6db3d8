import { element } from "../app/dom.js";
import { dayName } from "../app/times.js";
import { me } from "./room.js";

const SAME_BREATH = 5 * 60_000;

/** Sorts as text in the order of the messages. */
export function positionOf({ dataset }) {
  return `${dataset.at} ${dataset.id}`;
}

/** Groups messages by author and by the reader's day, and draws a line where `data-read` says that the new ones begin. */
export function arrange(root) {
  for (const divider of root.querySelectorAll(".divider")) divider.remove();
  const messages = [...root.querySelectorAll(":is(.messages, .outbox) > .message")];
  const { read, parent } = root.dataset;
  const firstNew = read && messages.find((each) => each.dataset.author !== me.id && positionOf(each) > read);

  let previous = parent && root.querySelector(".thread-head .message");
  for (const message of messages) {
    const date = new Date(message.dataset.at);
    const before = new Date(previous?.dataset?.at);
    const isNewDay = date.toDateString() !== before.toDateString();
    const labels = [isNewDay && dayName(date), message === firstNew && "New messages"].filter(Boolean);
    if (labels.length > 0) message.before(divider(message === firstNew ? "new" : "", labels.join(" · ")));

    const above = message.previousElementSibling;
    const isUnbroken = above ? above.matches(".message") : message.matches(".pending") && message !== messages[0];
    const continues = isUnbroken && previous.dataset.voice === message.dataset.voice && date - before < SAME_BREATH;
    message.classList.toggle("continued", continues);
    previous = message;
  }
}

function divider(kind, label) {
  return element("p", { className: `divider ${kind}` }, element("span", {}, label));
}
