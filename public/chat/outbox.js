// What has been written and is not yet on the server. It outlasts a reload, and is sent in order, one at a time.
import { fromTemplate, on, parse } from "../app/dom.js";
import { explain } from "../app/errors.js";
import { framesAfter, onLive } from "../app/live.js";
import { Failure, request } from "../app/request.js";
import { keysUnder, recall, remember } from "../app/storage.js";
import { me, placeOf, roomId } from "./room.js";

const RETRY_EVERY = 15_000;

const timelines = new Set();
const failures = new Map();
const queue = keysUnder("outbox ").sort().map(recall).filter(Boolean);
let isSending = false;

export function send({ channel, parent }, content, files) {
  const at = Math.max(Date.now(), (queue.at(-1)?.at ?? 0) + 1);
  const id = `${at}-${Math.random().toString(36).slice(2)}`;
  queue.push({ id, at, room: roomId, channel, parent, content, files });
  remember(`outbox ${id}`, queue.at(-1));
  draw();
  flush();
}

export function showOutbox(timeline) {
  timelines.add(timeline);
  // The live frame may beat the reply, or be all that comes of a send whose reply was lost.
  timeline.root.addEventListener("changed", () => {
    for (const pending of timeline.root.querySelectorAll(".pending")) {
      if (hasArrived(timeline, pending.dataset.entry)) settle(pending.dataset.entry);
    }
  });
  draw();
}

function hasArrived({ list }, id) {
  return list.querySelector(`[data-client="${id}"][data-author="${me.id}"]`) !== null;
}

function settle(id) {
  const index = queue.findIndex((entry) => entry.id === id);
  if (index >= 0) queue.splice(index, 1);
  failures.delete(id);
  remember(`outbox ${id}`);
  queueMicrotask(draw);
}

async function flush() {
  if (isSending) return;
  isSending = true;
  for (let entry = nextToSend(); entry; entry = nextToSend()) if (!(await deliver(entry))) break;
  isSending = false;
}

function nextToSend() {
  return queue.find(({ refusal }) => !refusal);
}

/** Resolves to whether those behind it may go. */
async function deliver(entry) {
  const { id, room, channel, parent, content, files } = entry;
  const draft = { content, channelId: channel || null, parentId: parent, attachmentIds: files.map((file) => file.id) };
  try {
    const sent = parse(await request("POST", `/relay/app/${room}/messages`, { ...draft, clientMsgId: id }));
    const frames = [{ type: "message", html: sent.innerHTML }, ...framesAfter(Number(sent.dataset.seq))];
    for (const timeline of timelines) timeline.apply(frames);
    settle(id);
    return true;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const mayPass = [0, 401, 408, 429].includes(error.status) || error.status >= 500;
    if (mayPass) for (const waiting of queue) failures.set(waiting.id, error);
    else if (queue.includes(entry)) remember(`outbox ${id}`, Object.assign(entry, { refusal: error.message }));
    draw();
    return !mayPass;
  }
}

function draw() {
  for (const timeline of timelines) {
    if (timeline.root.isConnected) timeline.change(() => drawIn(timeline));
    else timelines.delete(timeline);
  }
}

function drawIn({ root, place }) {
  const box = root.querySelector(".outbox");
  const shown = new Map([...box.querySelectorAll(".pending")].map((pending) => [pending.dataset.entry, pending]));
  for (const entry of queue.filter((each) => placeOf(each, each.room) === place)) {
    showState(shown.get(entry.id) ?? box.appendChild(pendingMessage(entry)), entry);
    shown.delete(entry.id);
  }
  for (const gone of shown.values()) gone.remove();
}

function pendingMessage({ id, at, content, files }) {
  const pending = fromTemplate("pending-message");
  Object.assign(pending.dataset, { entry: id, at: new Date(at).toISOString(), author: me.id, voice: me.id });
  pending.querySelector(".verbatim").textContent = [content, ...files.map(({ filename }) => filename)]
    .join("\n")
    .trim();
  return pending;
}

function showState(pending, { id, refusal }) {
  const failure = refusal ? { message: refusal } : failures.get(id);
  const reason = pending.querySelector(".not-sent");
  pending.querySelector("footer").hidden = !failure;
  if (!failure || reason.textContent.includes(failure.message)) return;
  reason.replaceChildren("Not sent. ", ...explain(failure));
}

on("click", "[data-outbox]", (button) => {
  const entry = queue.find(({ id }) => id === button.closest(".pending").dataset.entry);
  const composer = button.closest(".timeline").nextElementSibling;
  const { outbox: action } = button.dataset;
  composer.querySelector("textarea").focus();
  if (action === "edit") composer.dispatchEvent(new CustomEvent("returned", { detail: entry }));
  if (action !== "retry") return settle(entry.id);
  entry.refusal = undefined;
  failures.clear();
  draw();
  flush();
});

// Another tab has sent or discarded it.
addEventListener("storage", ({ key, newValue }) => {
  const entry = newValue === null && queue.find(({ id }) => key?.endsWith(`outbox ${id}`));
  if (entry) settle(entry.id);
});
onLive("open", flush);
setInterval(flush, RETRY_EVERY);
flush();
