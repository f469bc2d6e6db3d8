import { TOOLS, toolPath } from "./tools.ts";

const missing = () => Object.entries(TOOLS).filter(([tool]) => !toolPath(tool));

if (missing().length > 0 && process.getuid?.() === 0 && Bun.which("apt-get")) {
  const packages = missing().map(([, { debian }]) => debian);
  console.error(`Installing ${packages.join(", ")}`);
  const apt = Bun.$.env({ ...process.env, DEBIAN_FRONTEND: "noninteractive" }).nothrow();
  await apt`apt-get update -qq`;
  await apt`apt-get install -y -qq --no-install-recommends ${packages} > /dev/null`;
}

const consequence = process.env.CI ? "cannot run" : "will be skipped";
for (const [tool, { debian, usedBy }] of missing()) {
  console.error(`${tool} is missing (Debian package ${debian}), so the ${usedBy} tests ${consequence}.`);
}
if (process.env.CI && missing().length > 0) process.exit(1);
