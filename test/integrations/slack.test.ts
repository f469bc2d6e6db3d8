import { expect, test } from "bun:test";
import { IncomingWebhook } from "@slack/webhook";
import { fromMrkdwn } from "../../src/integrations/hooks/slack/mrkdwn.ts";
import { postForm } from "../support/http.ts";
import { contents } from "../support/team.ts";
import { postJson, startConnectedTeam } from "./outside.ts";

test.each([
  ["*bold*, _italic_ and ~gone~", "**bold**, _italic_ and ~~gone~~"],
  ["*_both_* and **Markdown's**", "**_both_** and **Markdown's**"],
  ["<https://ci.example/1?a=1&amp;b=2|build *1*>", "[build \\*1\\*](https://ci.example/1?a=1&b=2)"],
  ["*see <https://ci.example/a_b_|it>*", "**see [it](https://ci.example/a_b_)**"],
  [
    "<https://ci.example> <mailto:a@example.com|mail>",
    "[https://ci.example](https://ci.example) [mail](mailto:a@example.com)",
  ],
  ["done!<https://ci.example/(1)|log>", "done\\![log](https://ci.example/%281%29)"],
  ["<javascript:alert(1)|click>", "click"],
  ["2 * 3 * 4 in snake_case_name", "2 \\* 3 \\* 4 in snake_case_name"],
  ["`*a* <b|c>` and ```*x*\n&lt;y&gt;``` after", "`*a* <b|c>` and\n```\n*x*\n<y>\n```\nafter"],
  ["&gt; quoted\nnot quoted", "> quoted\n\nnot quoted"],
  ["# 1\r\n---\r\n[a](b)", "\\# 1\n\\---\n\\[a\\](b)"],
  ["a &lt; b &amp;&amp; c &gt; d", "a < b && c > d"],
  ["<@member> @owner <!here> <#C01|ops> <!date^1^{date}|1 May>", "@member `@owner` `@here` #ops 1 May"],
  ["@*owner* and *@*_owner_ and @owner_-x", "@\\*owner\\* and \\*@\\*_owner_ and `@owner_-x`"],
  ["\x1b[32m*passed*\x1b[0m", "**passed**"],
  [":rocket: at 10:30:15 :own_emoji:", "🚀 at 10:30:15 :own_emoji:"],
])("%j becomes %j", (text, markdown) => {
  expect(fromMrkdwn(text, { linksNames: false })).toBe(markdown);
});

test("@slack/webhook posts text, blocks and attachments to the hook's channel", async () => {
  const { general, addHook, messages } = await startConnectedTeam();
  const slack = new IncomingWebhook((await addHook("slack", { channelId: general.id, name: "CI" })).url);
  const mrkdwn = (text) => ({ type: "mrkdwn", text });
  const plain = (text) => ({ type: "plain_text", text });

  expect(await slack.send("*Build* passed")).toEqual({ text: "ok" });
  await slack.send({
    username: "Deployer",
    text: "Only for notifications",
    blocks: [
      { type: "header", text: plain("Release *2*") },
      { type: "section", text: mrkdwn("It is _out_"), fields: [mrkdwn("*Env:*\nprod")] },
      { type: "divider" },
      { type: "image", image_url: "https://ci.example/graph.png", alt_text: "Latency" },
      { type: "context", elements: [mrkdwn("3 min"), plain("by @owner")] },
      { type: "actions", elements: [{ type: "button", text: plain("Open"), url: "https://ci.example/2" }] },
      {
        type: "rich_text",
        elements: [
          { type: "rich_text_section", elements: [{ type: "text", text: "Fixed: ", style: { bold: true } }] },
          {
            type: "rich_text_list",
            elements: [{ elements: [{ type: "link", url: "https://ci.example", text: "a" }] }],
          },
        ],
      },
    ],
  });
  await slack.send({
    text: "Alert",
    attachments: [
      {
        color: "danger",
        fallback: "Not needed",
        title: "[FIRING:1] Disk",
        title_link: "https://ci.example/3",
        text: "Nearly *full*",
        fields: [{ title: "Used", value: 97 }],
        footer: "Monitor",
      },
      { fallback: "All there is" },
    ],
  });

  const posted = await messages();
  expect(posted).toMatchObject([{ channelId: general.id, via: "CI", author: { bot: true } }, { via: "Deployer" }, {}]);
  expect(contents(posted)).toEqual([
    "**Build** passed",
    [
      "**Release \\*2\\***",
      "It is _out_\n**Env:**\nprod",
      "[Latency](https://ci.example/graph.png)",
      "3 min · by `@owner`",
      "[Open](https://ci.example/2)",
      "**Fixed:**\n- [a](https://ci.example)",
    ].join("\n\n"),
    "Alert\n\n🔴 **[[FIRING:1] Disk](https://ci.example/3)**\nNearly **full**\n**Used**: 97\nMonitor\n\nAll there is",
  ]);
});

test("either kind of form, JSON that claims to be a form, and UTF-16 all read alike", async () => {
  const { addHook, messages } = await startConnectedTeam();
  const { url } = await addHook("slack");
  const json = JSON.stringify({ text: "1 + 1 & payload=é" });
  const multipart = new FormData();
  multipart.set("payload", json);
  await fetch(url, { method: "POST", body: multipart });
  await postForm(url, { payload: json });
  await fetch(url, { method: "POST", body: json, headers: { "Content-Type": "application/x-www-form-urlencoded" } });
  await fetch(url, { method: "POST", body: Buffer.from(`\ufeff${json}\r\n`, "utf16le") });
  expect(contents(await messages())).toEqual(Array(4).fill("1 + 1 & payload=é"));
});

test("a Slack hook takes a secret, and says that it checks none", async () => {
  const { url, hasSecret } = await (await startConnectedTeam()).addHook("slack", { secret: "unused" });
  expect([hasSecret, (await postJson(url, { text: "hello" })).status]).toEqual([false, 200]);
});

test("only <@login>, or link_names, notifies", async () => {
  const { member, addHook } = await startConnectedTeam();
  const { url } = await addHook("slack");
  for (const payload of [{ text: "a @member" }, { text: "b <@member>" }, { text: "c @member", link_names: 1 }]) {
    await postJson(url, payload);
  }
  const { notifications } = await member.ok("GET", "/rooms/team/notifications");
  expect(notifications.map(({ message }) => message.content)).toEqual(["c @member", "b @member"]);
});

test("a long text goes on in the message's thread", async () => {
  const { owner, addHook, messages } = await startConnectedTeam();
  const text = Array.from({ length: 5000 }, (_, line) => `line ${line}`).join("\n");
  await postJson((await addHook("slack")).url, { text });
  const [first] = await messages();
  const { replies } = await owner.ok("GET", `/threads/${first.threadId}/replies`);
  expect(contents([first, ...replies]).join("\n")).toBe(text);
});

test("what cannot be posted is refused with its cause", async () => {
  const { addHook, messages } = await startConnectedTeam();
  const { url } = await addHook("slack");
  const refusal = async (body) => (await (await fetch(url, { method: "POST", body })).json()).message;
  expect(await refusal("{")).toStartWith("The request body is not valid JSON");
  expect(await refusal("payload=%7B")).toStartWith("The form's payload is not valid JSON");
  expect(await refusal(Buffer.from('{"text": "é"}', "latin1"))).toContain("not valid UTF-8");
  expect(await refusal(`[${" ".repeat(100_000)}]`)).toBe("The payload must be a JSON object.");
  expect(await refusal("[]")).toBe("The payload must be a JSON object.");
  expect(await refusal('{"text": {}, "blocks": [null, 7], "attachments": "x"}')).toStartWith(
    "There is nothing to post",
  );
  expect(await refusal(JSON.stringify({ text: "x".repeat(300_000) }))).toContain("over 256 KB");
  expect(await messages()).toEqual([]);
});

test("a hook's URL is shown once, and ends with the hook or its channel", async () => {
  const { relay, owner, general, secret, addHook } = await startConnectedTeam();
  const hooks = [
    await addHook("slack"),
    ...(await Promise.all([general, secret].map(({ id }) => addHook("slack", { channelId: id })))),
  ];
  const stored = JSON.stringify([await owner.ok("GET", "/rooms/team/hooks"), relay.ctx.db.all("SELECT * FROM hooks")]);
  expect(stored).not.toContain(hooks[0].url.split("/").at(-1));

  await owner.ok("DELETE", `/rooms/team/hooks/${hooks[0].id}`);
  await owner.ok("DELETE", `/rooms/team/channels/${general.id}`);
  await owner.ok("DELETE", `/rooms/team/channels/${secret.id}/members`, { login: "owner" });
  const answers = await Promise.all(hooks.map(({ url }) => postJson(url, { text: "hello" })));
  expect(answers.map(({ status }) => status)).toEqual([404, 404, 403]);
  expect((await owner.post("/rooms/team/hooks", { kind: "slack", channelId: secret.id })).status).toBe(404);
});
