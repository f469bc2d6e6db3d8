import { expect, test } from "bun:test";
import { join } from "node:path";
import { tempDir } from "../support/cleanup.ts";
import { runRelay, spawnRelay } from "../support/process.ts";
import { startRelay } from "../support/relay.ts";
import { eventually } from "../support/wait.ts";
import { claudeAi } from "./exports.ts";
import { contentsOf, entriesOf, fileOf, folderOf } from "./support.ts";

test("import and export work on the data directory and on a remote Relay", async () => {
  const relay = await startRelay();
  const [member, other] = [await relay.user("member"), await relay.user("other")];
  const folder = folderOf({ "conversations.json": [claudeAi("Trip", ["Where?", "Kyoto"])], "chat.html": "" });
  const [local, remote] = [relay.env, { RELAY_API_URL: relay.url, RELAY_TOKEN: other.token }];
  const exported = join(tempDir(), "new/export");

  expect(await runRelay(["import", folder, "--user", "member"], { env: local })).toMatchObject({
    code: 0,
    stdout: "Added 1 entry with 2 turns.\nSkipped (not a conversation or a note): chat.html\n",
  });
  expect((await runRelay(["export", exported, "--user", "member"], { env: local })).stdout).toBe(
    `Exported 1 entry in 1 topic and 0 chat messages to ${exported}.\n`,
  );
  expect((await runRelay(["import", exported], { env: remote })).stdout).toStartWith("Added 1 entry.");
  expect([contentsOf(relay, member), contentsOf(relay, other)]).toEqual(
    Array(2).fill(["user: Where?\n\nassistant: Kyoto"]),
  );
});

test("a truncated file is imported as far as it goes, and the exit code says that it was not whole", async () => {
  const file = fileOf(JSON.stringify([claudeAi("One", ["Hi"]), claudeAi("Two", ["Hi"])]).slice(0, -9));
  expect(await runRelay(["import", file])).toEqual({
    code: 1,
    stdout: "Added 1 entry with 1 turn.\n",
    stderr: expect.stringContaining("is truncated at record 2"),
  });
});

test("an import that is killed halfway finishes on the next run", async () => {
  const relay = await startRelay();
  const admin = await relay.user("admin");
  const conversations = Array.from({ length: 1500 }, (_, n) =>
    claudeAi(`Chat ${n}`, [`Question ${n}`, "word ".repeat(100)]),
  );
  const args = ["import", fileOf(conversations)];
  const stored = () => relay.ctx.db.get("SELECT count(*) AS count FROM notebook_entries").count;

  const killed = spawnRelay(args, { env: relay.env });
  await eventually(() => stored() > 0, 100_000);
  await killed.kill();
  expect(stored()).toBeLessThan(1500);

  expect((await runRelay(args, { env: relay.env })).code).toBe(0);
  expect(entriesOf(relay, admin).map(({ title }) => title)).toEqual(conversations.map(({ name }) => name));
});
