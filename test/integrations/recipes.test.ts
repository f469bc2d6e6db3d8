import { expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { botToolsOf, callBotTool } from "../../src/integrations/mod.ts";
import { tempDir } from "../support/cleanup.ts";
import { codeBlocks, runExamples } from "../support/docs.ts";
import { freePort } from "../support/http.ts";
import { ROOT, spawnRelay } from "../support/process.ts";
import { contents, say } from "../support/team.ts";
import { toolPath } from "../support/tools.ts";
import { eventually } from "../support/wait.ts";
import { PAGERDUTY, startConnectedTeam } from "./outside.ts";

const lacksTools = !toolPath("curl") || !toolPath("jq") || !Bun.which("openssl");

test.skipIf(lacksTools)("the recipes for CI, GitHub and PagerDuty print what the manual says", async () => {
  const { relay, owner } = await startConnectedTeam();
  const { result, promised } = await runExamples(codeBlocks("docs/webhooks.md", "sh"), {
    RELAY_API_URL: relay.url,
    RELAY_TOKEN: owner.token,
    PAGERDUTY_KEY: PAGERDUTY.apiToken,
    PAGERDUTY_EMAIL: PAGERDUTY.fromEmail,
    PAGERDUTY_SECRET: "from PagerDuty",
  });
  expect(promised.stdout).toContain("GitHub is connected");
  expect(result).toEqual(promised);
});

test.skipIf(lacksTools)("the manual's webhook bot answers a mention and a tool call", async () => {
  const { relay, owner, member, room, messages } = await startConnectedTeam();
  const PORT = String(freePort());
  const env = { RELAY_API_URL: relay.url, RELAY_TOKEN: owner.token, BOT_URL: `http://127.0.0.1:${PORT}` };
  const { result } = await runExamples(codeBlocks("docs/bots.md", "sh"), env);
  const folder = tempDir();
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  await Bun.write(join(folder, "bot.ts"), codeBlocks("docs/bots.md", "ts")[0]);
  const command = [process.execPath, join(folder, "bot.ts")];
  const bot = spawnRelay([], { command, env: { PORT, BOT_SECRET: result.stdout.trim() } });
  await eventually(() => bot.stdout.includes("Listening"));

  await say(member, "@shout ship it");
  await eventually(async () => (await messages()).length === 2);
  expect(contents(await messages())).toEqual(["@shout ship it", "SHIP IT"]);
  const [{ botId }] = botToolsOf(relay.ctx.db, room.id);
  const call = { botId, name: "shout", arguments: { text: "hi" }, askerId: member.id };
  expect(await callBotTool(relay.ctx, call)).toBe('{"content":"HI"}');
});
