import { onCleanup } from "./cleanup.ts";
import { eventually } from "./wait.ts";

function frameLog() {
  const log = {
    frames: [],
    closed: undefined,
    ofType: (type) => log.frames.filter((frame) => frame.type === type),
    lastSeq: () => log.frames.findLast((frame) => frame.seq !== undefined)?.seq,
    /** The first frame of this type that passes the check, once it has come. */
    frame: (type, check = () => true) => eventually(() => log.ofType(type).find(check)),
    ended: () => eventually(() => log.closed),
  };
  return log;
}

/** A room's WebSocket, as an API client's user. Without `after` it resolves once `sync` has come. */
export async function openSocket({ url, headers }, room = "lobby", { after, path = "/api/ws/rooms" } = {}) {
  const query = after === undefined ? "" : `?after=${after}`;
  const socket = new WebSocket(`${url.replace("http", "ws")}${path}/${room}${query}`, { headers });
  const log = frameLog();
  socket.onmessage = ({ data }) => log.frames.push(JSON.parse(data));
  socket.onclose = ({ code }) => {
    log.closed = { code };
  };
  onCleanup(() => socket.close());
  await new Promise((resolve, reject) => {
    socket.onopen = resolve;
    socket.onerror = () => reject(new Error("The socket was refused"));
  });
  if (after === undefined) await log.frame("sync");
  return Object.assign(log, {
    send: (frame) => socket.send(typeof frame === "string" ? frame : JSON.stringify(frame)),
    close: () => socket.close(),
  });
}

/** The same for SSE. `events` holds every event as it came, pings too. */
export async function openSse({ url, headers }, room = "lobby", { after } = {}) {
  const abort = new AbortController();
  const response = await fetch(`${url}/relay-api/rooms/${room}/stream`, {
    headers: { ...headers, ...(after !== undefined && { "Last-Event-ID": String(after) }) },
    signal: abort.signal,
  });
  if (!response.ok) throw new Error(`The stream was refused with ${response.status}`);
  const log = Object.assign(frameLog(), { events: [], close: () => abort.abort() });
  onCleanup(log.close);

  async function read() {
    let rest = "";
    for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
      const blocks = (rest + text).split("\n\n");
      rest = blocks.pop();
      for (const block of blocks) {
        const event = Object.fromEntries(block.split("\n").map((line) => line.split(/: (.*)/s, 2)));
        log.events.push(event);
        if (event.event === "room") log.frames.push(JSON.parse(event.data));
      }
    }
  }
  const end = () => {
    log.closed = {};
  };
  read().then(end, end);
  if (after === undefined) await log.frame("sync");
  return log;
}
