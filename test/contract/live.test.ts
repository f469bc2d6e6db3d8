import { describe, expect, test } from "bun:test";
import { apiClient } from "../support/http.ts";
import { startRelay } from "../support/relay.ts";
import { startRedis } from "../support/services.ts";
import { openSocket, openSse } from "../support/streams.ts";
import { say, startTeam, wholeHistory } from "../support/team.ts";
import { toolPath } from "../support/tools.ts";
import { eventually } from "../support/wait.ts";

// `far(user)` is the same user at the other server, where there is one. Nobody should be able to tell.
const LAYOUTS = {
  "one server": async () => ({ ...(await startTeam()), far: (user) => user }),
  async "two servers on Redis"() {
    const team = await startTeam({ env: { RELAY_REDIS_URL: (await startRedis()).url } });
    const { RELAY_PORT, ...env } = team.relay.env;
    const other = await startRelay({ env });
    return { ...team, far: (user) => apiClient(other.url, user.token) };
  },
};

for (const [name, start] of Object.entries(LAYOUTS)) {
  describe.skipIf(name.includes("Redis") && !toolPath("redis"))(name, () => {
    test("everyone gets every message once, in the order of the history", async () => {
      const { member, owner, far } = await start();
      const streams = await Promise.all([
        openSocket(member, "team"),
        openSocket(far(owner), "team"),
        openSse(far(member), "team"),
      ]);
      await Promise.all(Array.from({ length: 40 }, (_, n) => say(n % 2 ? member : far(owner), `message ${n}`)));
      const ids = (await wholeHistory(member)).map(({ id }) => id);
      expect(ids).toHaveLength(40);
      for (const stream of streams) {
        await stream.frame("message", ({ message }) => message.id === ids.at(-1));
        expect(stream.ofType("message").map(({ message }) => message.id)).toEqual(ids);
      }
    });

    test("a cursor and a clientMsgId hold wherever the client comes back", async () => {
      const { member, far } = await start();
      const first = await openSocket(member, "team");
      first.close();
      const body = { content: "once", clientMsgId: "c_1" };
      await Promise.all([member, far(member)].map((user) => user.ok("POST", "/rooms/team/messages", body)));
      await say(member, "last");
      const second = await openSocket(far(member), "team", { after: first.lastSeq() });
      await second.frame("message", ({ message }) => message.content === "last");
      expect(second.frames.map(({ message }) => message.content)).toEqual(["once", "last"]);
    });

    test("typing reaches those who can see the channel, once", async () => {
      const { member, lead, owner, secret, far } = await start();
      const [insider, bystander] = await Promise.all([openSocket(far(owner), "team"), openSocket(far(member), "team")]);
      await lead.ok("POST", "/rooms/team/typing", { channelId: secret.id });
      await lead.ok("POST", "/rooms/team/typing", {});
      for (const socket of [insider, bystander]) await socket.frame("typing", ({ channelId }) => channelId === null);
      expect(insider.ofType("typing").map(({ channelId }) => channelId)).toEqual([secret.id, null]);
      expect(bystander.ofType("typing")).toHaveLength(1);
    });

    test("a heartbeat shows everywhere", async () => {
      const { member, owner, far } = await start();
      const socket = await openSocket(far(owner), "team");
      await member.ok("POST", "/presence/heartbeat");
      expect(await socket.frame("presence")).toMatchObject({ user: { login: "member" }, online: true });
      expect((await far(owner).ok("GET", "/presence")).presence).toMatchObject([{ login: "member" }]);
    });

    test("removal and revocation end streams everywhere", async () => {
      const { member, lead, owner, entries, far } = await start();
      const [removed, revoked] = await Promise.all([openSocket(far(member), "team"), openSocket(far(lead), "team")]);
      await owner.ok("DELETE", `/rooms/team/whitelist/${entries.member.id}`);
      await lead.ok("DELETE", `/tokens/${lead.tokenId}`);
      await say(owner, "after they left");
      await eventually(() => removed.closed && revoked.closed);
      expect([removed.closed.code, revoked.closed.code]).toEqual([4403, 4401]);
      expect([...removed.ofType("message"), ...revoked.ofType("message")]).toEqual([]);
    });
  });
}
