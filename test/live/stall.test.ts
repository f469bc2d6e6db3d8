import { expect, test } from "bun:test";
import { connect, createServer } from "node:net";
import { onCleanup } from "../support/cleanup.ts";
import { freePort } from "../support/http.ts";
import { openSocket, openSse } from "../support/streams.ts";
import { say, startTeam } from "../support/team.ts";
import { eventually } from "../support/wait.ts";

/** Stands between a client and the server, and can stop reading, as a phone in a tunnel does. */
function stallingLink(relay) {
  const port = freePort();
  const upstreams = [];
  const server = createServer((client) => {
    const upstream = connect(Number(relay.env.RELAY_PORT), "127.0.0.1");
    upstreams.push(upstream);
    client.on("data", (data) => upstream.write(data)).on("error", () => {});
    upstream.on("data", (data) => client.write(data)).on("error", () => {});
    upstream.on("close", () => client.end());
  }).listen(port, "127.0.0.1");
  onCleanup(() => {
    for (const upstream of upstreams) upstream.destroy();
    server.close();
  });
  return { url: `http://127.0.0.1:${port}`, stall: () => upstreams[0].pause(), recover: () => upstreams[0].resume() };
}

test.each([
  ["socket", openSocket],
  ["SSE stream", openSse],
])("a stalled %s is closed, and then resumes whole", async (_name, open) => {
  const { relay, owner, member } = await startTeam();
  const link = stallingLink(relay);
  const stalled = await open({ ...member, url: link.url }, "team");
  link.stall();
  // 16 MB: more than the kernel's buffers and Relay's own hold together.
  const sent = [];
  for (let batch = 0; batch < 50; batch++) {
    sent.push(...(await Promise.all(Array.from({ length: 20 }, () => say(owner, "🎉".repeat(4000))))));
  }
  link.recover();
  await stalled.ended();
  expect(stalled.ofType("message").length).toBeLessThan(sent.length);

  const resumed = await open(member, "team", { after: stalled.lastSeq() });
  const received = () => [...stalled.ofType("message"), ...resumed.ofType("message")].map(({ message }) => message.id);
  await eventually(() => received().length >= sent.length);
  expect(received()).toEqual(sent.map(({ id }) => id).sort());
});
