import { expect, test } from "bun:test";
import { chatGpt, START } from "./exports.ts";
import { fileOf, read, saidIn } from "./support.ts";

const said = (messages, fields) => saidIn([chatGpt("Topic", messages, fields)]);
const fromAssistant = (content, fields) => ({ role: "assistant", content, ...fields });
const answered = async (message) => (await said(["Ask", message])).slice(1);

test("keeps the title, the dates and the model, from one conversation or a list", async () => {
  const conversation = chatGpt("Sourdough", ["Why so flat?", "Feed the starter."], { default_model_slug: "gpt-4o" });
  for (const content of [conversation, [conversation], { conversations: [conversation], version: 1 }]) {
    for (const indent of [0, 2]) {
      const { records, skipped } = await read(fileOf(JSON.stringify(content, null, indent)));
      expect(skipped).toEqual([]);
      expect(records).toMatchObject([
        {
          source: "chatgpt",
          title: "Sourdough",
          meta: { model: "gpt-4o" },
          messages: [{ at: START }, { at: START + 121_000 }],
        },
      ]);
    }
  }
});

const FORKED = [
  "Hi",
  "First try",
  { role: "assistant", text: "Second try", parent: 0 },
  { role: "user", text: "Thanks" },
];

test("follows current_node, even to an older branch", async () => {
  expect(await said(FORKED)).toEqual(["user: Hi", "assistant: Second try", "user: Thanks"]);
  expect(await said(FORKED, { current_node: "n1" })).toEqual(["user: Hi", "assistant: First try"]);
});

test.each([undefined, null, "gone", "__proto__"])(
  "takes the latest branch when current_node is %p",
  async (current_node) => {
    expect(await said(FORKED, { current_node })).toEqual(["user: Hi", "assistant: Second try", "user: Thanks"]);
  },
);

test.each(["children", "parent"])("needs no %s links", async (link) => {
  const conversation = chatGpt("Topic", FORKED, { current_node: null });
  for (const node of Object.values(conversation.mapping)) delete node[link];
  expect(await saidIn([conversation])).toEqual(["user: Hi", "assistant: Second try", "user: Thanks"]);
});

test("ends at a loop of parents", async () => {
  const conversation = chatGpt("Topic", ["One", "Two"]);
  conversation.mapping.n0.parent = "n1";
  expect(await saidIn([conversation])).toEqual(["user: One", "assistant: Two"]);
});

test("leaves out all that the person was not shown", async () => {
  const text = { content_type: "text", parts: ["noise"] };
  const unseen = [
    { role: "system", text: "noise" },
    { role: "tool", text: "noise" },
    { role: "user", text: "noise", metadata: { is_visually_hidden_from_conversation: true } },
    { role: "user", content: { content_type: "user_editable_context", user_instructions: "noise" } },
    fromAssistant({ content_type: "model_editable_context", model_set_context: "noise" }),
    fromAssistant({ content_type: "thoughts", thoughts: [{ content: "noise" }] }),
    fromAssistant({ content_type: "reasoning_recap", content: "Thought for 3 seconds" }),
    ...["execution_output", "tether_quote", "tether_browsing_display", "system_error", "sonic_webpage"].map(
      (content_type) => fromAssistant({ content_type, text: "noise" }),
    ),
    fromAssistant({ content_type: "code", text: "print(1)" }, { recipient: "python" }),
    fromAssistant({ content_type: "code", text: 'search("noise")' }),
    { role: "tool", text: "noise" },
    fromAssistant(text, { recipient: "bio" }),
    fromAssistant(text, { channel: "analysis" }),
    fromAssistant(text, { channel: "commentary" }),
    fromAssistant(text, { metadata: { is_thinking_preamble_message: true } }),
    { role: "assistant", text: "" },
  ];
  expect(await said(["Ask", ...unseen, { role: "assistant", text: "Answer", channel: "final" }])).toEqual([
    "user: Ask",
    "assistant: Answer",
  ]);
});

test("reads voice, images and attachments", async () => {
  const multimodal = (...parts) => ({ content_type: "multimodal_text", parts });
  const image = { content_type: "image_asset_pointer", asset_pointer: "sediment://file_1" };
  const attachments = [
    { name: "plan.pdf", mime_type: "application/pdf" },
    { name: "a.png", mime_type: "image/png" },
  ];
  expect(
    await said([
      {
        content: multimodal(
          { content_type: "audio_transcription", text: "Spoken" },
          { content_type: "audio_asset_pointer" },
        ),
      },
      { content: multimodal(image) },
      { content: multimodal(image, "What is this?", null), metadata: { attachments } },
    ]),
  ).toEqual(["user: Spoken", "assistant: [Image]", "user: What is this?\n\n[Attachment: plan.pdf]"]);
});

test.each([
  ["It rains. \ue200cite\ue202turn0search1\ue202turn0news2\ue201 Often.", "It rains. Often."],
  ["\ue203It rains.\ue204\ue200filecite\ue202turn0file0\ue201", "It rains."],
  ['Visit \ue200entity\ue202["city","Kyoto",0]\ue201 soon', "Visit Kyoto soon"],
  ["See \ue200url\ue202the docs\ue202https://example.com/a\ue201.", "See [the docs](https://example.com/a)."],
  ['\ue200image_group\ue202{"query":["cats"]}\ue201Cats', "Cats"],
  ['\ue200genui\ue202{"math_block_widget":{"content":"a^2"}}\ue201', "$$a^2$$"],
  ["Stopped \ue200cite\ue202turn0", "Stopped"],
  ["Old【12†source】 and 【重要】 :contentReference[oaicite:0]{index=0}", "Old and 【重要】"],
  [':::writing{variant="email" id="1"}\nDear team,\n:::', "Dear team,"],
])("removes markers: %j", async (text, expected) => {
  expect(await answered(text)).toEqual([`assistant: ${expected}`]);
});

test("keeps a canvas, its edits, code for the person, and a research report", async () => {
  const canvas = (tool, call) =>
    fromAssistant({ content_type: "code", text: JSON.stringify(call) }, { recipient: `canmore.${tool}` });
  expect(await answered(canvas("create_textdoc", { name: "hello", type: "code/python", content: "print(1)" }))).toEqual(
    ["assistant: [Canvas: hello]\n\n```python\nprint(1)\n```"],
  );
  expect(await answered(canvas("update_textdoc", { updates: [{ pattern: ".*", replacement: "print(2)" }] }))).toEqual([
    "assistant: [Canvas edit]\n\n```\nprint(2)\n```",
  ]);
  expect(await answered({ content: { content_type: "code", language: "sql", text: "SELECT 1" } })).toEqual([
    "assistant: ```sql\nSELECT 1\n```",
  ]);
  const widget_state = JSON.stringify({ report_message: { content: { parts: ["# Findings"] } } });
  expect(await answered({ role: "tool", text: "noise", metadata: { chatgpt_sdk: { widget_state } } })).toEqual([
    "assistant: # Findings",
  ]);
});

test("names an untitled conversation by its first question", async () => {
  const { titles } = await read(fileOf([chatGpt(null, [`How do I\nfix ${"this long thing ".repeat(10)}`])]));
  expect(titles).toEqual(["How do I fix this long thing this long thing this long thing this long thing…"]);
});
