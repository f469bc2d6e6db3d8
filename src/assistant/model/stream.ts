import { z } from "zod";
import { MEGABYTE } from "../../core/body.ts";
import { newId } from "../../core/crypto.ts";
import { RelayError } from "../../core/errors.ts";
import { type Completion, PassingFailure, type ToolCall } from "./protocol.ts";

const MAX_STREAM_LENGTH = 16 * MEGABYTE;
const MAX_CALLS = 16;
const UNREADABLE = "The model's reply was cut off, or is not in the chat-completions format.";

const fragmentSchema = z.object({
  index: z.number().nullish(),
  id: z.string().nullish(),
  function: z.object({ name: z.string().nullish(), arguments: z.unknown().optional() }).nullish(),
});
const deltaSchema = z.object({
  content: z.string().nullish(),
  refusal: z.string().nullish(),
  tool_calls: z.array(fragmentSchema).nullish(),
});
const chunkSchema = z.object({
  error: z.unknown().optional(),
  choices: z
    .array(
      z.object({ delta: deltaSchema.nullish(), message: deltaSchema.nullish(), finish_reason: z.string().nullish() }),
    )
    .nullish(),
});

/** The data of each server-sent event or, from a service that does not stream, the one JSON body. */
async function* payloadsOf(response: Response, onBytes: () => void): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let [rest, length] = ["", 0];
  let isJson: boolean | undefined;
  for await (const bytes of response.body ?? []) {
    onBytes();
    length += bytes.length;
    if (length > MAX_STREAM_LENGTH) throw new RelayError("UPSTREAM_FAILED", "The model sent more than 16 MB.");
    const text = decoder.decode(bytes, { stream: true });
    if (text.trim() !== "") isJson ??= text.trimStart().startsWith("{");
    const lines = isJson ? [text] : text.split(/[\r\n]/);
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    for (const line of lines) if (line.startsWith("data:")) yield line.slice("data:".length).trim();
  }
  if (isJson || rest.startsWith("data:")) yield rest.replace(/^data:/, "").trim();
}

function parseChunk(payload: string): z.infer<typeof chunkSchema> {
  try {
    return chunkSchema.parse(JSON.parse(payload));
  } catch {
    throw new PassingFailure(UNREADABLE);
  }
}

type Fragment = z.infer<typeof fragmentSchema>;
type PartialCall = ToolCall & Pick<Fragment, "index">;

/** Services differ: some number every call 0 and tell them apart by id, some send no number, some no id. */
function callContinuedBy(calls: PartialCall[], { index, id, function: part }: Fragment): PartialCall | undefined {
  const numbered = calls.filter((call) => (index ?? call.index) === call.index);
  const opensAnother = part?.name && (id || typeof index !== "number");
  return numbered.findLast((call) => call.id === id) ?? (opensAnother ? undefined : numbered.at(-1));
}

function addFragment(calls: PartialCall[], fragment: Fragment): void {
  let call = callContinuedBy(calls, fragment);
  if (!call) {
    const id = fragment.id || newId("call");
    call = { index: fragment.index, id, type: "function", function: { name: "", arguments: "" } };
    calls.push(call);
  }
  if (calls.length > MAX_CALLS) throw new RelayError("UPSTREAM_FAILED", `The model called over ${MAX_CALLS} tools.`);
  const { name, arguments: piece } = fragment.function ?? {};
  if (name && name !== call.function.name) call.function.name += name;
  call.function.arguments += typeof piece === "string" ? piece : piece ? JSON.stringify(piece) : "";
}

/** Some open models put their reasoning ahead of the answer. */
function withoutThinking(text: string): string {
  if ("<think>".startsWith(text.trimStart())) return "";
  return text.replace(/^\s*<think>.*?(<\/think>|$)/s, "").trimStart();
}

export interface Listener {
  /** Reading stops once the text is longer. */
  maxLength: number;
  onText(textSoFar: string): void;
}

export async function readCompletion(response: Response, listener: Listener, onBytes: () => void): Promise<Completion> {
  const calls: PartialCall[] = [];
  let [raw, text] = ["", ""];
  let ending: string | null | undefined;
  for await (const payload of payloadsOf(response, onBytes)) {
    if (payload === "") continue;
    if (payload === "[DONE]") {
      ending ||= "stop";
      break;
    }
    const { error, choices } = parseChunk(payload);
    if (error) throw new PassingFailure("The model's service reported an error partway through its reply.");
    const { delta, message, finish_reason } = choices?.[0] ?? {};
    const { content, refusal, tool_calls } = delta ?? message ?? {};
    for (const fragment of tool_calls ?? []) addFragment(calls, fragment);
    raw += content || refusal || "";
    text = withoutThinking(raw);
    if (text.length > listener.maxLength) return { text: text.slice(0, listener.maxLength), calls: [], isCut: true };
    listener.onText(text);
    ending = finish_reason || (message && !delta ? "stop" : ending);
  }
  if (!ending) throw new PassingFailure(UNREADABLE);
  const whole = calls.map(({ id, type, function: called }) => ({ id, type, function: called }));
  return { text, calls: whole, isCut: ending === "length" || ending === "content_filter" };
}
