import { expect, test } from "bun:test";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { hostedProject, localProject, snapshotText } from "./support.ts";

const TOOLS = `session_init list_projects list_sections get_context save_context get_snapshot refresh_snapshot
  search_knowledge find_symbol log_decision set_status get_history`.split(/\s+/);

test("the twelve tools fit their share of the tool list", async () => {
  const { mcp } = await hostedProject();
  const tools = (await mcp.client.listTools()).tools.filter(({ name }) => TOOLS.includes(name));
  expect(tools).toHaveLength(12);
  expect(JSON.stringify(tools).length).toBeLessThan(9_500);
});

test("a local project's snapshots are regenerated, read by file and searched by symbol", async () => {
  const { call, failure, tree } = await localProject();
  const refreshed = await call("refresh_snapshot");
  expect(refreshed).toMatchObject({ kind: "local", sections: [{ section: "database" }, { section: "invoices" }] });
  expect((await call("get_snapshot", { section: "database" })).content).toBe(tree.read("knowledge/database.snap.md"));
  for (const path of ["src/db/pool.ts", "./src/db/", "pool.ts"]) {
    expect((await call("get_snapshot", { section: "database", path })).content).toStartWith("## `src/db/pool.ts`");
  }
  expect((await failure("get_snapshot", { section: "database", path: "x.ts" })).data.paths).toEqual(["src/db/pool.ts"]);

  const query = { name: "Pool.query", signature: "query(sql: string): Row[]", doc: "Runs one statement." };
  for (const name of ["query", "Pool.query", "pool::query()"]) {
    const symbols = [{ ...query, file: "src/db/pool.ts", section: "database" }];
    expect(await call("find_symbol", { name })).toEqual({ symbols, exact: true });
  }
  expect(await call("find_symbol", { name: "conect" })).toMatchObject({ exact: false, symbols: [{ name: "connect" }] });
  expect(await call("find_symbol", { name: "hidden" })).toEqual({ exact: false, symbols: [] });
  expect((await failure("refresh_snapshot", { section: "databse" })).message).toContain("Did you mean database?");
});

test("a declaration comes before its re-export, even deep in a large file", async () => {
  const { owner, call } = await hostedProject();
  const many = Array.from({ length: 2_000 }, (_, n) => `// Does ${n}.\nexport function run${n}(): void`).join("\n");
  const content = snapshotText({ "a.ts": 'export { run1999 } from "./z"', "z.ts": many });
  await owner.ok("POST", "/snapshot", { project: "billing", section: "api", content });
  const { symbols } = await call("find_symbol", { name: "run1999" });
  expect(symbols).toMatchObject([{ file: "z.ts", doc: "Does 1999." }, { file: "a.ts" }]);
});

test("a push creates the hosted project, and refreshing says where it came from", async () => {
  const { relay, owner, mcp } = await hostedProject();
  const body = JSON.stringify({ project: "shop", section: "cart", content: "# Cart\r\n", commit: "abc123" });
  const response = await fetch(`${relay.url}/snapshot`, { method: "POST", headers: owner.headers, body });
  expect(await response.json()).toEqual({ ok: true, project: "shop", section: "cart", changed: true });
  const { projects } = await mcp.call("list_projects");
  expect(projects).toMatchObject([{ name: "billing" }, { name: "shop", kind: "hosted", sections: 1 }]);
  expect(await mcp.call("refresh_snapshot", { project: "shop" })).toMatchObject({
    kind: "hosted",
    commit: "abc123",
    pushed_at: expect.stringMatching(/Z$/),
  });
  expect((await mcp.call("get_snapshot", { project: "shop", section: "cart" })).content).toBe("# Cart\n");
});

test("no request writes a local project's snapshots, or learns its path", async () => {
  const { admin, mcp, tree } = await localProject();
  const pushed = await admin.post("/snapshot", { project: "billing", section: "database", content: "x" });
  expect([pushed.status, pushed.body.message]).toEqual([409, expect.stringContaining("is local")]);
  expect(await admin.ok("POST", "/projects", { project: "etc", root: tree.root })).toMatchObject({ kind: "hosted" });
  expect(JSON.stringify(await mcp.call("list_projects"))).not.toContain(tree.root);
});

test("a section is stale from an API change until its narrative is written or confirmed", async () => {
  const { owner, call } = await hostedProject();
  const push = (content) => owner.ok("POST", "/snapshot", { project: "billing", section: "db", content });
  const isStale = async () => (await call("list_sections")).sections[0].stale;
  const write = () => call("save_context", { section: "db", content: "Why.", mode: "append" });
  const steps = [
    [() => push("one"), false],
    [write, false],
    [() => push("one"), false],
    [() => push("two"), true],
    [() => call("set_status", { section: "db", status: "outdated" }), true],
    [write, false],
    [() => push("three"), true],
    [() => call("set_status", { section: "db", status: "current" }), false],
  ];
  const seen = [];
  for (const [step] of steps) seen.push(await step().then(isStale));
  expect(seen).toEqual(steps.map(([, expected]) => expected));
});

test("a status goes into the file and the index, and spoils nobody's last_read_at", async () => {
  const { call, failure, tree } = await localProject();
  const content = "# Database\n\nWe use one pool | per process. It is lazy.\n";
  const { last_read_at } = await call("save_context", { section: "database", content });
  await call("set_status", { section: "database", status: "outdated" });
  expect(tree.read("knowledge/database.md")).toBe(`---\nstatus: outdated\n---\n${content}`);
  expect(tree.read("knowledge/INDEX.md")).toContain("(database.md) | outdated | We use one pool \\| per process. |");
  await call("save_context", { section: "database", content: "New.", last_read_at });
  expect(await call("get_context", { section: "database" })).toMatchObject({ content: "New.", status: "outdated" });
  expect((await failure("set_status", { section: "nothing", status: "draft" })).error).toBe("NOT_FOUND");
});

test("decisions are appended with their date, and history has every text", async () => {
  const { relay, call, failure, dir } = await hostedProject();
  await call("log_decision", { title: "Use cents", decision: "Money is an integer.", reason: "Floats drift." });
  await call("log_decision", { title: "One pool", decision: "Per process." });
  const day = new Date(relay.now()).toISOString().slice(0, 10);
  const first = `# Decisions\n\n## ${day}: Use cents\n\nMoney is an integer.\n\n**Why:** Floats drift.\n\n_Logged by owner._\n`;
  const second = `## ${day}: One pool\n\nPer process.\n\n_Logged by owner._\n`;
  expect(readFileSync(join(dir, "decisions.md"), "utf8")).toBe(`${first}\n${second}`);

  rmSync(join(dir, "decisions.md"));
  expect((await call("get_history")).history).toMatchObject([
    { version: 3, action: "remove", author: null, source: "working tree" },
    { version: 2, action: "decision", author: "owner" },
    { version: 1, section: "decisions" },
  ]);
  expect((await call("get_history", { section: "decisions", version: 1 })).content).toBe(first);
  expect((await failure("get_history", { section: "decisions", version: 9 })).message).toContain("latest is 3");
  expect((await failure("get_history", { version: 1 })).error).toBe("INVALID_INPUT");
});

test("a long narrative and a long history come in pages", async () => {
  const { call } = await hostedProject();
  const content = '日本語 "quoted" 🙂\n'.repeat(8_000);
  await call("save_context", { section: "long", content });
  let text = "";
  for (let offset = 0; offset !== undefined; ) {
    const page = await call("get_context", { section: "long", offset });
    [text, offset] = [text + page.content, page.next_offset];
  }
  expect(text).toBe(content);

  for (let n = 0; n < 42; n++) await call("save_context", { section: "log", content: `${n}`, mode: "append" });
  const page = await call("get_history", { section: "log" });
  const rest = await call("get_history", { section: "log", cursor: page.next_cursor });
  expect([...page.history, ...rest.history].map(({ version }) => version)).toEqual(
    Array.from({ length: 42 }, (_, n) => 42 - n),
  );
});

test("search follows saves, editors and removals, and its index can be made again", async () => {
  const { relay, call, mcp, tree } = await localProject();
  const found = async (query) => (await call("search_knowledge", { query })).results.map(({ section }) => section);
  await call("save_context", { section: "retries", content: "# Retries\n\n## Backoff\n\nWe back off with jitter." });
  expect((await call("search_knowledge", { query: "why jitter?" })).results).toEqual([
    { section: "retries", kind: "narrative", heading: "Backoff", text: "## Backoff\n\nWe back off with jitter." },
  ]);
  tree.write("knowledge/retries.md", "A circuit breaker.");
  expect([await found("jitter"), await found("breaker")]).toEqual([[], ["retries"]]);
  expect((await mcp.call("search_all", { query: "breaker" })).results).toMatchObject([
    { kind: "knowledge", id: "billing/retries", url: "/relay/knowledge/billing/retries" },
  ]);
  await relay.ctx.db.write((tx) => {
    tx.run("DELETE FROM project_passages");
    tx.run("UPDATE project_sections SET narrative_indexed = NULL");
  });
  expect(await found("breaker")).toEqual(["retries"]);
  rmSync(tree.path("knowledge/retries.md"));
  expect(await found("breaker")).toEqual([]);
});

test("a project whose folder is gone says so, and spoils no other search", async () => {
  const { failure, mcp, tree } = await localProject({ "knowledge/a.md": "Text." });
  rmSync(tree.root, { recursive: true });
  expect((await failure("save_context", { section: "a", content: "x" })).message).toContain("is gone");
  expect(await mcp.call("search_all", { query: "text" })).toEqual({ results: [] });
});
