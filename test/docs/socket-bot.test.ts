import { expect, test } from "bun:test";
import { join } from "node:path";
import { tempDir } from "../support/cleanup.ts";
import { codeBlocks } from "../support/docs.ts";
import { spawnRelay } from "../support/process.ts";
import { contents, say, startTeam } from "../support/team.ts";
import { eventually } from "../support/wait.ts";

test("the manual's bot answers, catches up after a restart, and stops when its token is revoked", async () => {
  const { relay, owner, member, general } = await startTeam();
  const yee = await relay.user("yee", { scopes: ["chat"] });
  await owner.ok("POST", "/rooms/team/whitelist", { login: "yee" });
  const file = join(tempDir(), "bot.ts");
  await Bun.write(file, codeBlocks("docs/live.md", "ts")[0]);
  const env = { RELAY_API_URL: relay.url, RELAY_ROOM_SLUG: "team", RELAY_SESSION_TOKEN: yee.token };
  const bot = spawnRelay([], { command: [process.execPath, file], env });
  await eventually(() => bot.stdout.includes("Listening"));
  const said = async () => contents((await member.ok("GET", `/rooms/team/messages?channelId=${general.id}`)).messages);

  await say(member, "!ping", general);
  await eventually(async () => (await said()).length === 2);
  await relay.restart();
  await say(owner, "!ping", general);
  await eventually(async () => (await said()).length === 4);
  expect(await said()).toEqual(["!ping", "yeeyee: pong, @member", "!ping", "yeeyee: pong, @owner"]);

  await yee.ok("DELETE", `/tokens/${yee.tokenId}`);
  await bot.finished;
  expect(bot.stderr).toContain("revoked");
});
