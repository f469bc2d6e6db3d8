import { onCleanup } from "./cleanup.ts";

const event = (data) => `data: ${JSON.stringify(data)}\n\n`;

/** One server-sent event of a streamed chat completion. */
export const chunk = (delta, finish_reason = null) =>
  event({
    id: "chatcmpl-1",
    object: "chat.completion.chunk",
    created: 1,
    model: "test",
    choices: [{ index: 0, delta, finish_reason }],
  });

export const ending = (reason = "stop") => `${chunk({}, reason)}data: [DONE]\n\n`;

/** A reply sent piece by piece. A promise among the pieces holds back the rest until it resolves. */
export const streams =
  (...pieces) =>
  () =>
    new Response(
      async function* () {
        for (const piece of pieces) yield (await piece) ?? "";
      },
      { headers: { "Content-Type": "text/event-stream" } },
    );

export const says = (text) => streams(chunk({ role: "assistant", content: "" }), chunk({ content: text }), ending());

/** Calls tools, each given as `[name, arguments]`. The arguments go out in fragments, those of all calls interleaved. */
export function calls(...wanted) {
  const texts = wanted.map(([, input = {}]) => (typeof input === "string" ? input : JSON.stringify(input)));
  const openings = wanted.map(([name], index) => ({
    index,
    id: `call_${index}`,
    type: "function",
    function: { name, arguments: "" },
  }));
  const fragments = [];
  for (let at = 0; texts.some((text) => at < text.length); at += 7) {
    fragments.push(...texts.map((text, index) => ({ index, function: { arguments: text.slice(at, at + 7) } })));
  }
  const pieces = [...openings, ...fragments].map((call) => chunk({ tool_calls: [call] }));
  return streams(chunk({ role: "assistant" }), ...pieces, ending("tool_calls"));
}

export const fails =
  (status, headers = { "Retry-After": "0" }, message = "It failed.") =>
  () =>
    Response.json({ error: { message, type: "server_error" } }, { status, headers });

/** What OpenAI's API would refuse in a request. */
function faultIn({ messages, tools }) {
  const names = (tools ?? []).map((tool) => tool.function.name);
  if (tools?.length === 0 || new Set(names).size < names.length) return "tools must be distinct, and not empty";
  const made = messages.flatMap((message) => message.tool_calls ?? []);
  if ([...names, ...made.map((call) => call.function.name)].some((name) => !/^[\w-]{1,64}$/.test(name)))
    return "a bad name";
  for (const call of made) JSON.parse(call.function.arguments);
  const answered = messages.flatMap((message) => message.tool_call_id ?? []);
  if (String(made.map(({ id }) => id)) !== String(answered)) return "each tool call needs its result";
}

/** A local chat-completions service. It gives the replies queued by `will` in turn, and after them says "Done." */
export function startModel() {
  const queued = [];
  const requests = [];
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    idleTimeout: 0,
    routes: {
      "/v1/chat/completions": {
        async POST(request) {
          const body = await request.json();
          requests.push({ ...body, authorization: request.headers.get("authorization") });
          const fault = faultIn(body);
          return (fault ? fails(400, {}, fault) : (queued.shift() ?? says("Done.")))(body);
        },
      },
    },
  });
  onCleanup(() => void server.stop(true));
  return {
    env: { RELAY_AI_BASE_URL: `http://127.0.0.1:${server.port}/v1`, RELAY_AI_MODEL: "test" },
    requests,
    will: (...replies) => void queued.push(...replies),
    /** The texts of the tool results in the latest request. */
    results: () => requests.at(-1).messages.flatMap(({ role, content }) => (role === "tool" ? content : [])),
    /** The names of the tools offered in the latest request. */
    offered: () => (requests.at(-1).tools ?? []).map((tool) => tool.function.name),
  };
}
