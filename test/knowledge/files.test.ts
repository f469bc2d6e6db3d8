import { expect, test } from "bun:test";
import { chmodSync, readdirSync, rmSync, statSync, symlinkSync } from "node:fs";
import { hostedProject, localProject, workingTree } from "./support.ts";

const FRONT = "---\ntitle: Café\ntags:\n  - a\n---\n\n";
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
const crlf = (text) => text.replaceAll("\n", "\r\n");
const SAVED_AS = {
  plain: (text) => Buffer.from(text),
  bom: (text) => Buffer.from(`\ufeff${text}`),
  crlf: (text) => Buffer.from(crlf(text)),
  "utf-16le": (text) => utf16(crlf(text)),
  "utf-16be": (text) => utf16(text).swap16(),
};

test("a narrative keeps its encoding, line endings, front matter and mode", async () => {
  const { call, tree } = await localProject();
  for (const [section, save] of Object.entries(SAVED_AS)) {
    const file = `knowledge/${section}.md`;
    tree.write(file, save(`${FRONT}Ünïcode\n`));
    chmodSync(tree.path(file), 0o640);
    const { content, last_read_at } = await call("get_context", { section });
    expect(content).toBe("Ünïcode\n");
    await call("save_context", { section, content: "日本語\r\nsecond\n", last_read_at });
    expect(tree.read(file, null)).toEqual(save(`${FRONT}日本語\nsecond\n`));
    expect(statSync(tree.path(file)).mode & 0o777).toBe(0o640);
  }
  expect(readdirSync(tree.path("knowledge")).filter((name) => name.startsWith("."))).toEqual([]);
});

test("a file in a code page keeps its bytes, and refuses what it cannot hold", async () => {
  const chinese = Buffer.from([0xd6, 0xd0, 0xce, 0xc4, 0x81, 0x40]);
  const { call, failure, tree } = await localProject({ "knowledge/old.md": chinese });
  await call("save_context", { section: "old", content: "More.", mode: "append" });
  expect((await failure("save_context", { section: "old", content: "→", mode: "append" })).message).toContain("UTF-8");
  expect(tree.read("knowledge/old.md", null)).toEqual(Buffer.concat([chinese, Buffer.from("\n\nMore.")]));
});

test("front matter in a new text joins the old, and a horizontal rule is not front matter", async () => {
  const { call, tree } = await localProject({
    "knowledge/a.md": `${FRONT}Old.`,
    "knowledge/b.md": "---\nRule.\n---\n",
  });
  const { last_read_at } = await call("get_context", { section: "a" });
  await call("save_context", { section: "a", content: "---\ntitle: Tea\nowner: lead\n---\nNew.", last_read_at });
  expect(tree.read("knowledge/a.md")).toBe("---\ntitle: Tea\ntags:\n  - a\nowner: lead\n---\n\nNew.");
  expect((await call("get_context", { section: "b" })).content).toBe("---\nRule.\n---\n");
});

test("a section is found in any case and normal form, and under its file's name", async () => {
  const file = "knowledge/Données (été).md".normalize("NFD");
  const { call, tree } = await localProject({ [file]: "Un." });
  await call("save_context", { section: "données (ÉTÉ).md", content: "Deux.", mode: "append" });
  expect(tree.read(file)).toBe("Un.\n\nDeux.");
  expect(tree.read("knowledge/INDEX.md")).toContain("[Données (été)](Données%20%28été%29.md)");
});

test("names that would leave knowledge/, or land on a snapshot or the index, are refused", async () => {
  const { failure, owner, dir, call } = await hostedProject();
  await call("save_context", { section: "only", content: "Text." });
  const paths = ["../x", "..", "a/b", "a\\b", "/etc/x", ".git", "a\0b", "a\nb", " ", "x".repeat(300)];
  for (const section of [...paths, "INDEX", "index.md", "db.snap", "db.SNAP.md"]) {
    expect((await failure("save_context", { section, content: "x" })).error).toBe("INVALID_INPUT");
    expect((await owner.post("/snapshot", { project: "billing", section, content: "x" })).status).toBe(400);
  }
  for (const project of [...paths, "a@b"]) {
    expect((await owner.post("/snapshot", { project, section: "a", content: "x" })).status).toBe(400);
  }
  expect((await owner.put("/projects/billing/sections/..%2Fx", { content: "x" })).status).toBe(400);
  expect(readdirSync(dir).sort()).toEqual(["INDEX.md", "only.md"]);
});

test("what is too large or not text is refused, and leaves no section", async () => {
  const { failure, call } = await hostedProject();
  const refusal = async (content) => (await failure("save_context", { section: "a", content })).message;
  expect(await refusal("x".repeat(2 ** 21 + 1))).toContain("over the 2 MB");
  expect(await refusal("a\0b")).toContain("NUL");
  expect((await call("list_sections")).sections).toEqual([]);
});

test("no symlink is read or written through", async () => {
  const outside = workingTree({ "secret.md": "The outside text." });
  const { call, failure, tree } = await localProject({ "knowledge/plain.md": "Plain." });
  for (const name of ["link.md", "database.snap.md", "INDEX.md"]) {
    rmSync(tree.path(`knowledge/${name}`), { force: true });
    symlinkSync(outside.path("secret.md"), tree.path(`knowledge/${name}`));
  }
  expect((await failure("get_context", { section: "link" })).message).toContain("is a symlink");
  expect((await failure("save_context", { section: "link", content: "x", mode: "append" })).error).toBe("FORBIDDEN");
  expect((await call("search_knowledge", { query: "outside" })).results).toEqual([]);
  await call("refresh_snapshot");
  expect(tree.read("knowledge/database.snap.md")).toContain("connect");

  rmSync(tree.path("knowledge"), { recursive: true });
  symlinkSync(outside.root, tree.path("knowledge"));
  expect((await failure("save_context", { section: "new", content: "x" })).error).toBe("FORBIDDEN");
  expect([readdirSync(outside.root), outside.read("secret.md")]).toEqual([["secret.md"], "The outside text."]);
});

test("an INDEX.md that a person wrote is kept", async () => {
  const { call } = await localProject({ "knowledge/INDEX.md": "My own list.", "knowledge/a.md": "Text." });
  expect((await call("get_context", { section: "former-index" })).content).toBe("My own list.");
});
