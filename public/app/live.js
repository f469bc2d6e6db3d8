// The room's socket, which resumes where it left off. Each frame becomes the event `live-TYPE` on the body, as in
// hx-trigger="live-board_updated from:body". `live-open` tells of each connection, and `live-sync` of a gap too long
// to replay, after which a page must fetch what it shows again.
import { app } from "./dom.js";
import { explain } from "./errors.js";
import { api, Failure } from "./request.js";

const PING_EVERY = 25_000;
const PONG_WITHIN = 8000;
const LONGEST_WAIT = 10_000;
const FRAMES_KEPT = 1000;

const { room } = app.dataset;
const banner = document.getElementById("connection");
const recent = [];
let seq = Number(app.dataset.seq);
let socket;
let failures = 0;
let timer;

/** Given an `owner`, it listens only as long as that element is on the page. */
export function onLive(types, handle, owner = app) {
  function listen({ type, detail }) {
    if (owner.isConnected) handle(detail);
    else document.body.removeEventListener(type, listen);
  }
  for (const type of types.split(" ")) document.body.addEventListener(`live-${type}`, listen);
}

/** For frames that may be lost, such as `typing`. */
export function sendFrame(frame) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(frame));
}

/** What arrived while a fragment that was true at `after` was on its way. */
export function framesAfter(after) {
  return recent.filter((frame) => frame.seq > after);
}

function tell(frame) {
  document.body.dispatchEvent(new CustomEvent(`live-${frame.type}`, { detail: frame }));
}

function next(delay, step) {
  clearTimeout(timer);
  timer = setTimeout(step, delay);
}

function connect() {
  hangUp();
  socket = new WebSocket(
    `${location.origin.replace("http", "ws")}/relay-api/ws/rooms/${room}?format=page&after=${seq}`,
  );
  socket.onclose = lost;
  socket.onmessage = ({ data }) => receive(JSON.parse(data));
  socket.onopen = () => {
    failures = 0;
    banner.replaceChildren();
    app.dataset.live = "open";
    next(PING_EVERY, ping);
    tell({ type: "open" });
  };
  next(PONG_WITHIN, lost);
}

function receive(frame) {
  next(PING_EVERY, ping);
  if (frame.seq !== undefined) {
    seq = frame.seq;
    if (frame.type === "sync") recent.length = 0;
    else if (recent.push(frame) > FRAMES_KEPT) recent.shift();
  }
  tell(frame);
}

/** After sleep or a change of network, a dead socket can look open for minutes. */
function ping() {
  sendFrame({ type: "ping" });
  next(PONG_WITHIN, lost);
}

function hangUp() {
  clearTimeout(timer);
  if (socket) Object.assign(socket, { onclose: null, onmessage: null, onopen: null }).close();
  socket = undefined;
  app.dataset.live = "closed";
}

function lost() {
  hangUp();
  // Spread out, so that a restart is not met by every page at once.
  next(Math.min(250 * 2 ** failures++, LONGEST_WAIT) * (0.5 + Math.random()), retry);
  if (!navigator.onLine) banner.textContent = "You are offline. Relay will catch up when you are back.";
}

/** A refused socket does not say why, so an ordinary request asks first. */
async function retry() {
  try {
    await api("GET", `/rooms/${room}`);
    if (!socket) connect();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    if (socket) return;
    if (error.status === 403) return location.reload();
    banner.replaceChildren(...(error.status === 401 ? explain(error) : ["Reconnecting…"]));
    lost();
  }
  if (failures > 2 && !banner.hasChildNodes()) banner.textContent = "Reconnecting…";
}

function wake() {
  if (document.hidden) return;
  if (!socket) next(0, retry);
  else if (socket.readyState === WebSocket.OPEN) ping();
}

if (room) {
  // By then every module of the page is listening.
  addEventListener("DOMContentLoaded", connect);
  addEventListener("offline", lost);
  addEventListener("online", () => socket ?? next(0, retry));
  addEventListener("pagehide", hangUp);
  addEventListener("pageshow", ({ persisted }) => persisted && connect());
  document.addEventListener("visibilitychange", wake);
}
