import { cleanUpTest } from "../support/cleanup.ts";
import { wholeHistory } from "../support/team.ts";
import { openAudience } from "./audience.ts";
import { createCorpus } from "./corpus.ts";
import { check, medianTimes, percentile, report, SECONDS, throughput } from "./measure.ts";
import { residentMegabytes, startBare, startBinary } from "./servers.ts";

async function auditLobby(relay, count) {
  check((await wholeHistory(relay.admin, "lobby")).length === count, "the history lacks an acknowledged message");
}

export async function broadcast() {
  for (const [clients, query] of [
    ["JSON clients", ""],
    ["pages", "?format=page"],
  ]) {
    const relay = await startBinary();
    const [ours, bare] = [await openAudience(relay, 1000, query), await openAudience(await startBare(), 1000)];
    await ours.send();
    bare.frameLength = ours.frameLength;
    const [time, baseline] = await medianTimes(SECONDS * 60, ours.send, bare.send);
    await auditLobby(relay, ours.sent());
    report(`One message to 1,000 ${clients}, median`, time, "ms", { baseline, under: 1.5, ofBaseline: true });
  }
}

export async function latency() {
  const relay = await startBinary();
  const [ours, bare] = [await openAudience(relay, 100), await openAudience(await startBare(), 100)];
  const p99 = async (audience) => percentile(await audience.delaysDuring(() => Bun.sleep(SECONDS * 2000)), 0.99);
  const delay = await p99(ours);
  bare.frameLength = ours.frameLength;
  await auditLobby(relay, ours.sent());
  report("100 sockets, 50 messages/s, p99", delay, "ms", { baseline: await p99(bare), under: 20 });
}

export async function posts() {
  const { sentence } = createCorpus();
  const texts = Array.from({ length: 50_000 }, sentence);
  const acknowledged = new Map();
  let sent = 0;
  async function post({ request }) {
    const content = texts[sent++ % texts.length];
    const message = JSON.parse(await request("POST", "/relay-api/rooms/lobby/messages", { content }));
    check(message.content === content, "a reply holds another text");
    acknowledged.set(message.id, content);
  }
  const baseline = await throughput(await startBare(), 64, post);
  acknowledged.clear();
  const relay = await startBinary();
  const rate = await throughput(relay, 64, post);

  await relay.kill("SIGKILL");
  const history = await wholeHistory((await startBinary(relay.env)).admin, "lobby");
  const isWhole =
    history.length === acknowledged.size && history.every(({ id, content }) => acknowledged.get(id) === content);
  check(isWhole, "the history after a kill differs from what was acknowledged");
  report("Durable chat posts, 64 clients", rate, "/s", { baseline, over: 4000 });
}

export async function idleSockets() {
  async function memoryOf(server) {
    const audience = await openAudience(server, 10_000);
    await Bun.sleep(SECONDS * 1000);
    const megabytes = residentMegabytes(server);
    await audience.send();
    await cleanUpTest();
    return megabytes;
  }
  const [ours, baseline] = [await memoryOf(await startBinary()), await memoryOf(await startBare())];
  report("10,000 idle sockets, resident", ours, "MB", { baseline, under: 200 });
}
