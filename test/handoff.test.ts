import { expect, test } from "bun:test";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { tempDir } from "./support/cleanup.ts";
import { cookieFrom, postForm } from "./support/http.ts";
import { connectWithOAuth } from "./support/oauth.ts";
import { binary, serveRelay } from "./support/process.ts";

const TURNS = [
  { role: "user", text: "東京のサーバーで refresh token が失効するのはなぜ？" },
  {
    role: "assistant",
    text: 'Two workers rotated it at once.\r\n\t対策: 60秒の猶予期間 (grace period) を入れます。 🎌 "done" \\ ',
  },
];

test("a conversation saved from one Claude is picked up in another, after a crash, from the binary alone", async () => {
  const cwd = tempDir();
  copyFileSync(binary(), join(cwd, "relay"));
  const alone = { cwd, command: [join(cwd, "relay")] };
  const first = await serveRelay(alone);
  const mcpUrl = `${first.url}/mcp`;
  const [, passcode] = first.stdout.match(/Admin passcode +(\S+)/);
  const phone = await connectWithOAuth(mcpUrl, { fields: { passcode, device: "Phone" } });
  const laptop = await connectWithOAuth(mcpUrl, { fields: { passcode, device: "Laptop" } });

  await phone.call("append", { title: "Groceries", content: "Why did we buy so much rice?" });
  const { entry: saved } = await phone.call("append_log", { title: "OAuth の相談", turns: TURNS });
  await phone.call("append", { title: "Travel", content: "京都のホテルを予約した。" });
  await first.kill("SIGKILL");
  const second = await serveRelay({ ...alone, env: first.env });

  for (const query of ["why did the refresh tokens stop working?", "猶予期間はどうなった？"]) {
    expect((await laptop.call("search", { query })).entries[0].id).toBe(saved.id);
  }
  const { entry } = await laptop.call("read_by_id", { id: saved.id, include_turns: true });
  expect(entry.content).toBe(TURNS.map(({ role, text }) => `${role}: ${text}`).join("\n\n"));
  expect(entry).toMatchObject({ title: "OAuth の相談", source: phone.kept.client.client_id, meta: { turns: TURNS } });
  expect((await laptop.call("list_sources")).sources).toMatchObject([{ source_label: "Phone", entry_count: 3 }]);

  const link = (await second.run(["user", "add", "reviewer"])).stdout.trim();
  const other = await connectWithOAuth(mcpUrl, { fields: {}, headers: { Cookie: cookieFrom(await postForm(link)) } });
  expect((await other.call("search", { query: "refresh token 猶予期間" })).entries).toEqual([]);
  expect((await other.failure("read_by_id", { id: saved.id })).error).toBe("NOT_FOUND");
});
