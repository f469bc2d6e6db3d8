import { expect, test } from "bun:test";
import definitions from "@octokit/webhooks-examples";
import { contents } from "../support/team.ts";
import { hmac, startConnectedTeam } from "./outside.ts";
import { shown } from "./shown.ts";

const SECRET = "shared with GitHub";
const SHOWN = ["pull_request", "issues", "push", "deployment_status", "ping"];
const REPOSITORY = "**[Codertocat/Hello-World](https://github.com/Codertocat/Hello-World)**";

const examplesOf = (type) => definitions.find(({ name }) => name === type).examples;

async function startHook() {
  const team = await startConnectedTeam();
  const { url } = await team.addHook("github", { secret: SECRET });
  function deliver(type, payload, headers = {}) {
    const body = typeof payload === "string" ? payload : JSON.stringify(payload);
    const usual = {
      "X-GitHub-Event": type,
      "X-GitHub-Delivery": crypto.randomUUID(),
      "X-Hub-Signature-256": `sha256=${hmac(SECRET, body)}`,
    };
    return fetch(url, { method: "POST", body, headers: { ...usual, ...headers } });
  }
  return { ...team, deliver };
}

test("every relevant example gives one readable message, and every other event 2xx and none", async () => {
  const { deliver, messages } = await startHook();
  const expected = [];
  for (const { name, examples } of definitions) {
    for (const example of SHOWN.includes(name) ? examples : examples.slice(0, 1)) {
      expect((await deliver(name, example)).status).toBe(200);
      if (SHOWN.includes(name)) expected.push(example);
    }
  }
  const posted = await messages();
  expect(posted).toHaveLength(expected.length);
  for (const [index, event] of expected.entries()) {
    const { text } = shown(posted[index].content);
    const item = event.pull_request ?? event.issue;
    expect(text).not.toMatch(/undefined|null|\[object|[*\\_]|\]\(| {2}|Someone/);
    expect(text).toContain(event.repository?.full_name ?? event.organization.login);
    expect(text).toContain(item?.title ?? event.zen ?? event.deployment?.ref ?? event.ref.split("/").at(-1));
    if (item) expect(posted[index].content).toContain(`(${item.html_url})`);
  }
});

test("a merge, a close, a push and a deployment each say what happened", async () => {
  const { deliver, messages } = await startHook();
  const closed = examplesOf("pull_request").find(({ action }) => action === "closed");
  const push = examplesOf("push").find(({ commits }) => commits.length > 0);
  const commits = Array.from({ length: 7 }, (_, n) => ({ id: `${n}`.repeat(40), message: `Step ${n}\n\nWhy` }));
  await deliver("pull_request", { ...closed, pull_request: { ...closed.pull_request, merged: true } });
  await deliver("pull_request", closed);
  await deliver("push", { ...push, forced: true, commits, compare: "https://github.com/c" });
  await deliver(
    "push",
    examplesOf("push").find(({ deleted }) => deleted),
  );
  await deliver("deployment_status", examplesOf("deployment_status")[0]);

  const pull =
    "pull request [#2 Update the README with new information.](https://github.com/Codertocat/Hello-World/pull/2)";
  const latest = [2, 3, 4, 5, 6].map((n) => `- \`${`${n}`.repeat(7)}\` Step ${n}`).join("\n");
  expect(contents(await messages())).toEqual([
    `${REPOSITORY}: Codertocat merged ${pull}`,
    `${REPOSITORY}: Codertocat closed ${pull}`,
    `${REPOSITORY}: Codertocat force-pushed [7 commits](https://github.com/c) to \`master\`\n- 2 earlier, then:\n${latest}`,
    `${REPOSITORY}: Codertocat deleted tag \`simple-tag\``,
    `${REPOSITORY}: deployment of \`master\` to production: **success**`,
  ]);
});

test("a wrong or missing signature gets 401 and posts nothing", async () => {
  const { deliver, messages } = await startHook();
  const [ping] = examplesOf("ping");
  const body = JSON.stringify(ping);
  for (const signature of [
    "",
    "sha256=",
    `sha256=${hmac("wrong", body)}`,
    hmac(SECRET, body),
    `sha256=${hmac(SECRET, `${body} `)}`,
  ]) {
    expect((await deliver("ping", ping, { "X-Hub-Signature-256": signature, "X-GitHub-Delivery": "1" })).status).toBe(
      401,
    );
  }
  expect(await messages()).toEqual([]);
  await deliver("ping", ping, { "X-GitHub-Delivery": "1" });
  expect(await messages()).toHaveLength(1);
});

test("a form is verified over its raw body, and a delivery sent again posts once, even after a restart", async () => {
  const { relay, deliver, messages } = await startHook();
  const form = new URLSearchParams({ payload: JSON.stringify(examplesOf("issues")[0]) }).toString();
  const send = async () => (await deliver("issues", form, { "X-GitHub-Delivery": "same" })).status;
  expect(await Promise.all([send(), send(), send()])).toEqual([200, 200, 200]);
  await relay.restart();
  expect(await send()).toBe(200);
  expect(await messages()).toMatchObject([{ author: { name: "GitHub", bot: true } }]);
});

test("a stranger's title stays text", async () => {
  const { member, deliver, messages } = await startHook();
  const [event] = examplesOf("issues");
  const title = "x](https://evil.example) @member **urgent**\n# <b>now</b>";
  await deliver("issues", { ...event, issue: { ...event.issue, title } });
  const { text, tags } = shown((await messages())[0].content);
  expect(text).toContain(title.replace("\n", " "));
  expect(tags).toEqual(["p", "strong", "a", "a", "code"]);
  expect((await member.ok("GET", "/rooms/team/notifications")).notifications).toEqual([]);
});
