import { join, resolve } from "node:path";

// Usage: build.ts [OUTFILE]
const root = join(import.meta.dir, "../..");
const outfile = resolve(process.argv[2] ?? join(root, "dist/relay"));
const workers = [...new Bun.Glob("src/**/*.worker.ts").scanSync(root)].sort();

const build = Bun.spawnSync(
  [
    process.execPath,
    "build",
    "--compile",
    "src/main.ts",
    ...workers,
    "--asset=./public",
    "--minify",
    "--keep-names",
    "--bytecode",
    "--format=esm",
    // So that what is imported lazily costs nothing at the start.
    "--splitting",
    // Relay runs inside other people's repositories, whose .env and bunfig.toml are not for it.
    "--no-compile-autoload-dotenv",
    "--no-compile-autoload-bunfig",
    `--outfile=${outfile}`,
  ],
  { cwd: root, stdout: "inherit", stderr: "inherit" },
);
process.exitCode = build.exitCode;
