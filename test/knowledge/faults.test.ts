import { expect, test } from "bun:test";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { apiClient } from "../support/http.ts";
import { relayCommand, serveRelay } from "../support/process.ts";
import { eventually } from "../support/wait.ts";
import { hostedProject, localProject } from "./support.ts";

const NOTES = "/projects/billing/sections/notes";

test("appends through two processes, one of them killed, are each there once and found", async () => {
  const { relay, owner, call } = await hostedProject();
  const sent = [];
  const acknowledged = [];
  async function appendUntil(isDone, client) {
    while (!isDone()) {
      const content = `entry${sent.length}x`;
      sent.push(content);
      const reply = await client.put(NOTES, { content, mode: "append" }).catch(() => undefined);
      if (!reply) continue;
      expect(reply.status).toBe(200);
      acknowledged.push(content);
    }
  }
  for (let round = 0; round < Number(process.env.PROPERTY_RUNS ?? 2); round++) {
    const other = await serveRelay({ env: { RELAY_DATA_DIR: relay.env.RELAY_DATA_DIR } });
    const there = apiClient(other.url, owner.token);
    await there.ok("GET", "/projects");
    const writers = [owner, there, there, there].map((client) => appendUntil(other.hasExited, client));
    const enough = acknowledged.length + 25;
    await eventually(() => acknowledged.length > enough);
    await other.kill();
    await Promise.all(writers);
  }

  const paragraphs = (await owner.ok("GET", "/projects/billing/files/notes")).text.split("\n\n");
  expect(new Set(paragraphs).size).toBe(paragraphs.length);
  expect(paragraphs).toEqual(expect.arrayContaining(acknowledged));
  expect(sent).toEqual(expect.arrayContaining(paragraphs));
  for (const query of acknowledged.slice(-5)) {
    expect((await call("search_knowledge", { query })).results[0].text).toContain(query);
  }
});

test("when the database is full, the file is put back", async () => {
  const { relay, tree, admin } = await localProject({ "knowledge/notes.md": "Before.\r\n" });
  const { db } = relay.ctx;
  const limit = (pages) => db.maintain((sqlite) => sqlite.run(`PRAGMA max_page_count = ${pages}`));
  const write = db.write;
  // Fills it in the same commit, after the file has been replaced.
  db.write = (work) =>
    write((tx) => {
      const result = work(tx);
      if (tree.read("knowledge/notes.md").includes("After")) tx.run("CREATE TABLE ballast AS SELECT zeroblob(9000000)");
      return result;
    });
  limit(1_000);
  const { status, body } = await admin.put(NOTES, { content: "After.", mode: "append" });
  relay.logs.length = 0;
  expect([status, body.error]).toEqual([507, "STORAGE_FULL"]);
  expect(tree.read("knowledge/notes.md")).toBe("Before.\r\n");
  expect((await admin.ok("GET", "/projects/billing/history?section=notes")).history).toHaveLength(1);
});

const SMALL_DISK = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=1m small "$0" && exec "$@"'];
const canMount = Bun.which("unshare") && Bun.spawnSync([...SMALL_DISK, import.meta.dir, "true"]).success;

test.skipIf(!canMount)("when the files' disk is full, a write fails clearly and leaves nothing behind", async () => {
  const { relay, owner, dir } = await hostedProject();
  await owner.ok("PUT", NOTES, { content: "Elsewhere." });
  const env = { RELAY_DATA_DIR: relay.env.RELAY_DATA_DIR };
  const server = await serveRelay({ command: [...SMALL_DISK, dir, ...relayCommand()], env });
  const client = apiClient(server.url, owner.token);
  const disk = `/proc/${server.pid}/root${dir}`;
  await client.ok("PUT", NOTES, { content: "Before." });

  expect(() => writeFileSync(join(disk, "ballast"), Buffer.alloc(2 ** 21))).toThrow("ENOSPC");
  const more = { content: "After.", mode: "append" };
  expect(await client.put(NOTES, more)).toMatchObject({ status: 507, body: { error: "STORAGE_FULL" } });
  expect((await client.post("/snapshot", { project: "billing", section: "api", content: "x" })).status).toBe(507);
  expect(readdirSync(disk).sort()).toEqual(["INDEX.md", "ballast", "notes.md"]);
  expect((await client.ok("GET", NOTES)).content).toBe("Before.");

  rmSync(join(disk, "ballast"));
  await client.ok("PUT", NOTES, more);
  expect(readFileSync(join(disk, "notes.md"), "utf8")).toBe("Before.\n\nAfter.");
});
