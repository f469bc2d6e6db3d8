import { expect, test } from "bun:test";
import { openSocket, openSse } from "../support/streams.ts";
import { say, startTeam } from "../support/team.ts";

// Real time, since what could cut a quiet stream is the server's own idle timeout, which no injected clock moves.
test("streams stay open past a minute of silence, and SSE pings meanwhile", async () => {
  const { owner, member } = await startTeam();
  const [sse, socket] = [await openSse(member, "team"), await openSocket(member, "team")];
  await Bun.sleep(65_000);
  await say(owner, "still there?");
  for (const stream of [sse, socket]) expect((await stream.frame("message")).message.content).toBe("still there?");
  expect(sse.events.filter(({ event }) => event === "ping").length).toBeGreaterThanOrEqual(3);
});
