// Keeps the sidebar and the header true. A message, the commonest event by far, is counted here without a request.
import { parse, soon } from "../app/dom.js";
import { showInTitle } from "../app/inbox.js";
import { framesAfter, onLive } from "../app/live.js";
import { ignoreFailure, request } from "../app/request.js";
import { recall, remember } from "../app/storage.js";
import { showPresence } from "./people.js";
import { isBeingRead } from "./reading.js";
import { channelId, me, pagePath } from "./room.js";

const OTHER_ROOMS_EVERY = 30_000;
const places = () => document.getElementById("places");

export function trackSurroundings(timeline) {
  let asked = 0;
  let isStale = false;

  function count({ type, seq, html, ...state }) {
    if (seq <= Number(places().dataset.seq)) return;
    if (type === "read_updated") return setCounts(state.channelId ?? "", state);
    const said = type === "message" && parse(html).dataset;
    if (!said || said.author === me.id || (said.channel === channelId && isBeingRead(timeline))) return;
    setCounts(said.channel, { unread: Number.parseInt(badgeOf(said.channel, "unread")?.textContent, 10) + 1 });
  }

  /** The marker follows a moment later. */
  function clearIfRead() {
    if (isBeingRead(timeline)) setCounts(channelId, { unread: 0 });
  }

  async function refresh() {
    const turn = ++asked;
    isStale = true;
    const fresh = parse(await request("GET", `${pagePath}/surroundings?channel=${channelId}`));
    if (!fresh) return location.replace(`${pagePath}?channel=${channelId}`);
    if (turn !== asked) return;
    isStale = false;
    showInTitle(fresh.dataset.title);
    for (const part of [...fresh.children]) replace(document.getElementById(part.id), part);
    for (const frame of framesAfter(Number(places().dataset.seq))) count(frame);
    clearIfRead();
    showPresence();
  }

  const refreshSoon = soon(150, () => refresh().catch(ignoreFailure));

  onLive("message read_updated", count);
  onLive("read_updated", clearIfRead);
  onLive("channel_created channel_updated channel_deleted direct_created room_updated notification sync", refreshSoon);
  onLive("message_deleted", (frame) => badgeOf(frame.channelId ?? "", "unread")?.hidden === false && refreshSoon());
  onLive("open", () => isStale && refreshSoon());
  // The socket tells only of this room.
  setInterval(() => document.hidden || refreshSoon(), OTHER_ROOMS_EVERY);
  document.addEventListener("visibilitychange", () => document.hidden || refreshSoon());
  keepSidebarStill();
}

/** Each conversation is a page of its own, and a long list would otherwise start at its top. */
function keepSidebarStill() {
  const sidebar = places().parentElement;
  sidebar.addEventListener("click", () => remember("sidebar", sidebar.scrollTop));
  sidebar.scrollTop = recall("sidebar") ?? 0;
  sidebar.querySelector("#places [aria-current=page]").scrollIntoView({ block: "nearest" });
}

function badgeOf(channel, kind) {
  return places().querySelector(`[data-channel="${channel}"] .${kind} .count`);
}

function setCounts(channel, counts) {
  for (const kind of ["unread", "mentions"]) {
    const badge = badgeOf(channel, kind);
    if (!badge || counts[kind] === undefined) continue;
    badge.textContent = counts[kind] > 99 ? "99+" : counts[kind];
    badge.hidden = counts[kind] === 0;
  }
}

/** Keeps the keyboard's place. */
function replace(shown, fresh) {
  const identify = (control) => control.href ?? control.ariaLabel;
  const focused = shown.contains(document.activeElement) && identify(document.activeElement);
  shown.replaceWith(fresh);
  htmx.process(fresh);
  [...fresh.querySelectorAll("a, button")].find((control) => identify(control) === focused)?.focus();
}
