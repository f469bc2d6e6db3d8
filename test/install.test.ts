import { expect, test } from "bun:test";
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { $ } from "bun";
import { tempDir } from "./support/cleanup.ts";
import { ROOT, serveRelay } from "./support/process.ts";
import { toolPath } from "./support/tools.ts";

const bun = process.execPath;

async function packedTarball() {
  const file = join(tempDir(), "relay.tgz");
  await $`${bun} pm pack --quiet --filename ${file}`.cwd(ROOT).quiet();
  return file;
}

/** A repository with the working tree's files, committed or not. */
async function gitUrl() {
  const repo = tempDir();
  const paths = (await $`git ls-files -z --cached --others --exclude-standard`.cwd(ROOT).text()).split("\0");
  for (const path of paths) if (path && existsSync(join(ROOT, path))) cpSync(join(ROOT, path), join(repo, path));
  await $`git init -q && git add -A && git -c user.name=Test -c user.email=test@example.com commit -qm Copy`
    .cwd(repo)
    .quiet();
  return `git+file://${repo}`;
}

test.skipIf(!toolPath("git")).each([
  ["a packed tarball", packedTarball],
  ["a git URL", gitUrl],
])(
  "installed from %s, relay serves pages, MCP and snapshots",
  async (_source, make) => {
    const project = tempDir();
    writeFileSync(join(project, "package.json"), "{}");
    await $`${bun} add --prefer-offline ${`relay@${await make()}`}`.cwd(project).quiet();

    const env = { PATH: `${dirname(bun)}:${process.env.PATH}`, npm_config_cache: join(homedir(), ".npm") };
    const server = await serveRelay({ args: ["--local"], command: [join(project, "node_modules/.bin/relay")], env });
    const page = await (await fetch(`${server.url}/relay/`)).text();
    const stylesheet = await fetch(server.url + /href="([^"]+\.css)"/.exec(page)[1]);
    expect([page, stylesheet.status]).toEqual([expect.stringContaining("Lobby"), 200]);
    const listing = await fetch(`${server.url}/mcp`, {
      method: "POST",
      body: '{"jsonrpc":"2.0","id":1,"method":"tools/list"}',
    });
    expect((await listing.json()).result.tools.map(({ name }) => name)).toContain("append_log");

    const repo = tempDir();
    mkdirSync(join(repo, "src"));
    writeFileSync(join(repo, "src/money.py"), "def add(a: int, b: int) -> int:\n    return a + b\n");
    expect((await server.run(["init", repo])).code).toBe(0);
    const [snapshot] = new Bun.Glob("knowledge/*.snap.md").scanSync({ cwd: repo, absolute: true });
    expect(await Bun.file(snapshot).text()).toContain("def add(a: int, b: int) -> int");
    expect(await server.kill("SIGTERM")).toBe(0);
  },
  300_000,
);
