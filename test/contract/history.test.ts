import { describe, expect, test } from "bun:test";
import { DAY } from "../../src/core/time.ts";
import { startPostgres } from "../support/services.ts";
import { openSocket } from "../support/streams.ts";
import { contents, reply, say, startTeam, upload, wholeHistory } from "../support/team.ts";
import { toolPath } from "../support/tools.ts";

// What clients see of old messages must not depend on where they are kept.
const KEEPERS = {
  "all in SQLite": async () => ({ ...(await startTeam()), age() {} }),
  async "split across the archive"() {
    const { url } = await startPostgres();
    const team = await startTeam({ env: { RELAY_ARCHIVE_URL: url } });
    async function age() {
      const moved = await Array.fromAsync(team.relay.app.archive.run(team.relay.now() + 1000));
      expect(Math.max(...moved)).toBeGreaterThan(0);
      team.relay.advanceClock(DAY);
    }
    return { ...team, age };
  },
};

for (const [name, start] of Object.entries(KEEPERS)) {
  describe.skipIf(name.includes("archive") && !toolPath("postgres"))(name, () => {
    test("paging gives every message once, with its exact text", async () => {
      const { member, age } = await start();
      const texts = [
        "nul \0 inside",
        "東京 🎌 \\x41 'quoted' \"too\"",
        "two\r\nlines",
        "null",
        "\uFFFD",
        "\uFEFFa\0",
        "half \uD83D",
      ];
      const sent = [];
      for (const text of texts) sent.push(await say(member, text));
      await age();
      for (const text of texts) sent.push(await say(member, `new ${text}`));
      expect(await wholeHistory(member, "team", 5)).toEqual(sent);
    });

    test("a link, a thread, a file, a reaction and a notification reach an old message", async () => {
      const { member, owner, age } = await start();
      const head = await say(member, "@owner the old question");
      const { threadId } = await reply(owner, head, "an old answer");
      const file = (await upload(member, "message", head.id)).body;
      await age();
      await reply(member, head, "a new answer");
      await owner.ok("PUT", `/rooms/team/messages/${head.id}/reactions/👍`);

      expect(await owner.ok("GET", `/rooms/team/messages/${head.id}`)).toMatchObject({
        content: head.content,
        replyCount: 2,
        attachments: [{ id: file.id }],
        reactions: [{ emoji: "👍" }],
      });
      const { replies } = await owner.ok("GET", `/threads/${threadId}/replies`);
      expect(contents(replies)).toEqual(["an old answer", "a new answer"]);
      expect((await owner.get(`/attachments/${file.id}`)).body).toBe("some notes");
      expect(JSON.stringify(await owner.ok("GET", "/rooms/team/notifications"))).toContain("the old question");
    });

    test("search finds old and new, and only for those who may see them", async () => {
      const { member, lead, secret, age } = await start();
      await say(member, "the pelican deployment in 東京");
      await say(lead, "a private pelican", secret);
      await age();
      await say(member, "pelicans again");
      const found = async (user, q) => contents((await user.get("/rooms/team/search", { q })).body.messages).sort();
      expect(await found(member, "pelican")).toEqual(["pelicans again", "the pelican deployment in 東京"]);
      expect(await found(member, '"pelican deployment"')).toEqual(["the pelican deployment in 東京"]);
      expect(await found(member, "東京")).toEqual(["the pelican deployment in 東京"]);
      expect(await found(lead, "pelican")).toHaveLength(3);
    });

    test("old messages can be edited and deleted, and listeners hear of it in order", async () => {
      const { member, owner, age } = await start();
      const [kept, edited, deleted] = [await say(member, "kept"), await say(member, "typo"), await say(member, "gone")];
      await age();
      const socket = await openSocket(owner, "team");
      expect(contents(socket.frames[0].messages)).toEqual(["kept", "typo", "gone"]);

      await member.ok("PUT", `/rooms/team/messages/${kept.id}/reactions/👍`);
      await member.ok("PATCH", `/rooms/team/messages/${edited.id}`, { content: "mended" });
      await member.ok("DELETE", `/rooms/team/messages/${deleted.id}`);
      await socket.frame("message_deleted");
      expect(socket.frames.slice(1).map((frame) => frame.message?.content ?? frame.messageId)).toEqual([
        "kept",
        "mended",
        deleted.id,
      ]);
      expect(contents(await wholeHistory(owner))).toEqual(["kept", "mended"]);
      expect((await owner.get("/rooms/team/search", { q: "typo gone" })).body.messages).toEqual([]);
    });

    test("sending an old clientMsgId again gives the first message", async () => {
      const { member, age } = await start();
      const send = () => member.ok("POST", "/rooms/team/messages", { content: "once", clientMsgId: "c_1" });
      const first = await send();
      await age();
      expect(await send()).toEqual(first);
    });
  });
}
