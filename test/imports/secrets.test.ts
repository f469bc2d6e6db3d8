import { expect, test } from "bun:test";
import { maskSecrets } from "../../src/imports/formats/secrets.ts";

// Made here, so that no scanner takes this file for a leak.
const noise = (length) => "aB3dE6gH9k".repeat(10).slice(0, length);
const base64 = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
const keyLine = (edge) => `-----${edge} OPENSSH PRIVATE KEY-----`;

test.each([
  ["Anthropic", `sk-ant-api03-${noise(40)}-${noise(50)}`],
  ["OpenAI", `sk-proj-${noise(20)}_${noise(40)}`],
  ["older OpenAI", `sk-${noise(48)}`],
  ["GitHub", `ghp_${noise(36)}`],
  ["fine-grained GitHub", `github_pat_${noise(22)}_${noise(59)}`],
  ["GitLab", `glpat-${noise(20)}`],
  ["AWS", `AKIA${noise(16).toUpperCase()}`],
  ["Google", `AIza${noise(35)}`],
  ["Slack", `xoxb-1234567890-${noise(24)}`],
  ["Stripe", `sk_live_${noise(24)}`],
  ["npm", `npm_${noise(36)}`],
  ["Hugging Face", `hf_${noise(34)}`],
  ["Relay", `relay_${noise(43)}`],
  ["JWT", `${base64({ alg: "HS256" })}.${base64({ sub: "member" })}.${noise(43)}`],
  ["private", `${keyLine("BEGIN")}\n${noise(64)}\nAB==\n${keyLine("END")}`],
  ["half-pasted private", `${keyLine("BEGIN")}\n${noise(64)}\n${noise(64)}`],
])("masks a %s key", (_, secret) => {
  expect(maskSecrets(`Use ${secret}, then 鍵${secret}。`)).toBe("Use [REDACTED], then 鍵[REDACTED]。");
});

test.each([
  ["postgres://app:%@db/main", "p@ssword"],
  ["redis://:%@cache", "hunter"],
  ["Authorization: Bearer %", noise(32)],
  ["Authorization: Basic %", "dXNlcjpwYXNzd29yZA=="],
  ["AWS_SECRET_ACCESS_KEY=%", `${noise(20)}/${noise(19)}`],
  ["aws_secret_access_key = %", `${noise(20)}/${noise(19)}`],
  ['export DB_PASSWORD="%"', "swordfish"],
  ['{"api_key": "%"}', "onlyletters"],
  ["https://hooks.slack.com/services/%", `T000/B000/${noise(24)}`],
])("masks the value in %s", (frame, secret) => {
  expect(maskSecrets(frame.replace("%", secret))).toBe(frame.replace("%", "[REDACTED]"));
});

test.each([
  "task-management-and-planning-system uses sk-learn",
  "const token = await readToken2(request); password: string; max_tokens: 100000000",
  "API_KEY=$API_KEY and postgres://app:$PASSWORD@db and http://localhost:3456/@me",
  "commit 9fceb02d0ae598e95dc970b74767f19372d61af8, id 0193c5a2-7b1e-7c3a-9f00-5d2e8a6b4c11",
  "Send Authorization: Bearer YOUR_TOKEN_HERE, as the bearer of a token does",
])("leaves alone: %s", (text) => {
  expect(maskSecrets(text)).toBe(text);
});
