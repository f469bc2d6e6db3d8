import { expect, test } from "bun:test";
import { codeBlocks, runExamples } from "../support/docs.ts";
import { startRelay } from "../support/relay.ts";
import { toolPath } from "../support/tools.ts";

test.skipIf(!toolPath("curl") || !toolPath("jq"))("the API guide's curl examples print what it says", async () => {
  const relay = await startRelay();
  await relay.user("reviewer");
  const env = { RELAY_API_URL: relay.url, RELAY_TOKEN: (await relay.user("admin")).token };
  const { result, promised } = await runExamples(codeBlocks("docs/api.md", "sh"), env);
  expect(promised.stdout).toContain("Rolled out everywhere");
  expect(result).toEqual(promised);
});
