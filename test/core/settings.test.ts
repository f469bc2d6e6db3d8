import { expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readEnvFile } from "../../src/core/env-file.ts";
import { readSettings } from "../../src/core/settings.ts";
import { tempDir } from "../support/cleanup.ts";

const settingsOf = (env) => readSettings({ HOME: "/home/someone", ...env }).settings;

function fileWith(bytes) {
  const path = join(tempDir(), "relay.env");
  writeFileSync(path, bytes);
  return path;
}

test("with nothing set, Relay listens on loopback and keeps its data in the XDG directory", () => {
  expect(settingsOf({})).toMatchObject({
    host: "127.0.0.1",
    port: 3456,
    dbPath: "/home/someone/.local/share/relay/relay.db",
    urls: { origin: "http://localhost:3456", mcp: "http://localhost:3456/mcp", auth: "http://localhost:3456" },
  });
  expect(settingsOf({ XDG_DATA_HOME: "/data" }).dataDir).toBe("/data/relay");
  expect(settingsOf({ RELAY_DB_PATH: "/srv/team/chat.db" }).dataDir).toBe("/srv/team");
});

test("the public origin follows from the MCP URL, and BRIDGE_SECRET stands in for the passcode", () => {
  expect(
    settingsOf({ RELAY_PUBLIC_MCP_URL: "https://example.com/relay/mcp/", BRIDGE_SECRET: "long enough" }),
  ).toMatchObject({
    urls: { origin: "https://example.com", mcp: "https://example.com/relay/mcp", auth: "https://example.com" },
    adminPasscode: "long enough",
  });
});

test.each([
  [{ RELAY_PORT: "80a" }, 'RELAY_PORT must be a whole number from 1 to 65535, not "80a"'],
  [{ RELAY_PORT: "70000" }, "RELAY_PORT must be"],
  [{ RELAY_HOST: "0.0.0.0:80" }, "RELAY_HOST must be"],
  [{ RELAY_PUBLIC_URL: "example.com" }, "RELAY_PUBLIC_URL must be an http or https URL"],
  [{ RELAY_PUBLIC_URL: "https://example.com/relay" }, "RELAY_PUBLIC_URL must have no path"],
  [
    { RELAY_PUBLIC_URL: "https://a.example", RELAY_PUBLIC_AUTH_URL: "https://b.example" },
    "RELAY_PUBLIC_AUTH_URL must be on",
  ],
  [{ RELAY_PUBLIC_MCP_URL: "https://a.example/x", RELAY_PUBLIC_AUTH_URL: "https://a.example/x" }, "must differ"],
  [{ RELAY_TRUSTED_PROXIES: "10.0.0.0/8, proxy" }, "RELAY_TRUSTED_PROXIES must be"],
  [{ RELAY_RATE_LIMIT: "maybe" }, "RELAY_RATE_LIMIT must be one of on, off"],
])("%j stops start-up", (env, message) => {
  expect(() => settingsOf(env)).toThrow(message);
});

test("one error names every bad variable, and shows no secret", () => {
  const env = {
    RELAY_PORT: "-1",
    RELAY_ADMIN_PASSCODE: "hunter2",
    RELAY_PUBLIC_URL: "https://me:hunter2@a.example",
    LOG_LEVEL: "loud",
  };
  for (const name of Object.keys(env)) expect(() => settingsOf(env)).toThrow(name);
  expect(() => settingsOf(env)).not.toThrow("hunter2");
});

test("an unknown variable is a warning that suggests the right one", () => {
  expect(readSettings({ RELAY_PROT: "1", RELAY_TOKEN: "x" }).warnings).toEqual([
    "RELAY_PROT is not a setting, and has no effect. Did you mean RELAY_PORT?",
  ]);
});

test("a settings file reads the same however it was saved", () => {
  const text = "# Relay\nexport A=1 # the port\n\n B = \"two # words\" \nC='café$HOME'\nD=a#b=c\n";
  const windows = text.replaceAll("\n", "\r\n");
  for (const bytes of [text, `\uFEFF${windows}`, Buffer.from(`\uFEFF${windows}`, "utf16le")]) {
    expect(readEnvFile(fileWith(bytes))).toEqual({ A: "1", B: "two # words", C: "café$HOME", D: "a#b=c" });
  }
});

test("a settings file's bad line is given by number", () => {
  expect(() => readEnvFile(fileWith("A=1\nRELAY_PORT: 80\n"))).toThrow(/Line 2 of .* is not in the form NAME=value/);
  expect(() => readEnvFile(fileWith(Buffer.from("# café\nA=café", "latin1")))).toThrow(/Line 2 of .* is not in UTF-8/);
  expect(() => readEnvFile(fileWith('A="open\n'))).toThrow("does not close the quote in A");
});
