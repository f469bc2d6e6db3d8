import { expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tempDir } from "../support/cleanup.ts";
import { binary, ROOT } from "../support/process.ts";
import { toolPath } from "../support/tools.ts";

const unit = readFileSync(join(ROOT, "relay.service"), "utf8");

test.skipIf(!toolPath("systemd"))("systemd accepts the unit, and scores its exposure 2.0 or lower", () => {
  const path = join(tempDir(), "relay.service");
  writeFileSync(path, unit.replace("/usr/local/bin/relay", binary()));
  const analyse = (...args) => Bun.spawnSync([toolPath("systemd"), ...args, path]);
  const verdict = analyse("verify", "--recursive-errors=no");
  expect([verdict.exitCode, verdict.stderr.toString()]).toEqual([0, ""]);
  const [, exposure] = /exposure level for relay.service: ([\d.]+)/.exec(
    analyse("security", "--offline=true").stdout.toString(),
  );
  expect(Number(exposure)).toBeLessThanOrEqual(2);
});

test("the unit has nothing that stops the JIT, or the grammars from loading", () => {
  expect(unit).not.toMatch(/^(MemoryDenyWriteExecute|NoExecPaths|TemporaryFileSystem|InaccessiblePaths)=/m);
  expect(unit).toMatch(/^PrivateTmp=yes$/m);
});
