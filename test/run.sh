#!/bin/sh
# Lints, checks types and runs the tests, installing what they need. Arguments go to `bun test`.
set -eu
cd "$(dirname "$0")/.."
bun() { sh src/bin/with-bun "$@"; }

bun install --frozen-lockfile --silent
bun test/support/install-tools.ts
bun run --bun lint
bun run --bun types

# One build serves every test of the compiled binary. The timeout only ends a test that hangs: none measures speed.
# Three files run at once, as several spend their time waiting out an outage or a silence.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
bun src/bin/build.ts "$scratch/relay"
TEST_BINARY="$scratch/relay" bun test --timeout=120000 --parallel=3 "$@"
