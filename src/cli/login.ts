import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import { checkedToken, credentialPath, originOf, remoteClient, storeCredential } from "../client/mod.ts";
import { decodeText } from "../core/encoding.ts";
import { RelayError } from "../core/errors.ts";
import type { Command, Invocation } from "./command.ts";
import { print, tell } from "./output.ts";

export const commands: Command[] = [
  {
    name: "login",
    operands: ["URL"],
    summary: "Store a credential for a remote Relay, which client commands then use",
    flags: {
      token: { value: "TOKEN", help: "An API token (default: RELAY_TOKEN, or else what is typed or piped in)" },
    },
    async run(invocation) {
      const { env, operands } = invocation;
      const url = originOf(operands[0] ?? "", "The URL");
      const remote = { url, token: await tokenFor(url, invocation) };
      const login = await whoseIs(remote);
      storeCredential(env, remote);
      print(`Logged in to ${url} as ${login}.`);
      tell(`The credential is in ${credentialPath(env)}. Delete that file to log out.`);
    },
  },
];

async function tokenFor(url: string, { env, value }: Invocation): Promise<string | undefined> {
  const given =
    value("token") ||
    env.RELAY_TOKEN ||
    (process.stdin.isTTY ? await askForToken(url) : decodeText(await Bun.stdin.bytes()).text);
  return given.trim() ? checkedToken(given, "What you gave") : undefined;
}

async function askForToken(url: string): Promise<string> {
  tell(`Make a token in the settings at ${url}/relay/ and paste it here. It will not be shown.`);
  const silent = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: silent, terminal: true });
  return await terminal.question("").finally(() => terminal.close());
}

async function whoseIs(remote: { url: string; token: string | undefined }): Promise<string> {
  try {
    return (await remoteClient(remote).call<{ login: string }>("GET /me")).login;
  } catch (error) {
    if (!(error instanceof RelayError && error.code === "UNAUTHORIZED")) throw error;
    const problem = remote.token ? "does not know that token" : "needs a token";
    const remedy = "Make one in its settings or with relay token create, and give it with --token.";
    throw new RelayError("UNAUTHORIZED", `${remote.url} ${problem}. ${remedy}`);
  }
}
