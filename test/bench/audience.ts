import { onCleanup } from "../support/cleanup.ts";
import { check } from "./measure.ts";

const MARK = /bench(\d+)x/;

/** Many sockets in the lobby, each of which must get every message once and in order. */
export async function openAudience(server, size, query = "") {
  const url = `ws://127.0.0.1:${server.port}/api/ws/rooms/lobby${query}`;
  const underWay = new Map();
  let sent = 0;

  async function open() {
    const socket = new WebSocket(url, { headers: server.headers, perMessageDeflate: false });
    onCleanup(() => socket.terminate());
    await new Promise((resolve, reject) => Object.assign(socket, { onmessage: resolve, onerror: reject }));
    let last = 0;
    socket.onmessage = ({ data }) => {
      const number = Number(MARK.exec(data)?.[1]);
      if (!number) return check(!data.includes('"type":"error"'), data);
      check(number === ++last, `a socket got message ${number} in place of ${last}`);
      const message = underWay.get(number);
      message.delays.push(performance.now() - message.sentAt);
      audience.frameLength = data.length;
      if (message.delays.length === size) message.resolve(message.delays);
    };
    return socket;
  }

  const sockets = [];
  const audience = {
    /** The bare server is sent frames of this length, so that it carries as much as Relay does. */
    frameLength: 0,

    /** Sends a message, and resolves with each socket's delay once all have it. */
    send() {
      const content = `A message of the usual length, about the deploy: bench${++sent}x`;
      const message = { ...Promise.withResolvers(), delays: [], sentAt: performance.now() };
      underWay.set(sent, message);
      sockets[0].send(server.isBare ? content.padEnd(audience.frameLength) : JSON.stringify({ type: "send", content }));
      return message.promise;
    },

    /** Every delay of 50 messages a second, until `work` is done. */
    async delaysDuring(work) {
      const deliveries = [];
      const timer = setInterval(() => deliveries.push(audience.send()), 20);
      await work().finally(() => clearInterval(timer));
      return (await Promise.all(deliveries)).flat();
    },
    sent: () => sent,
  };
  while (sockets.length < size)
    sockets.push(...(await Promise.all(Array.from({ length: Math.min(100, size - sockets.length) }, open))));
  return audience;
}
