import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { tempDir } from "../support/cleanup.ts";
import { rotatedPhoto } from "../support/images.ts";
import { upload } from "../support/team.ts";
import { openAudience } from "./audience.ts";
import { createCorpus } from "./corpus.ts";
import { check, percentile, report, SECONDS, throughput } from "./measure.ts";
import { largeNotebook } from "./notebook.ts";
import { startBinary } from "./servers.ts";

/** A Claude.ai export of about 30 MB. */
function writeExport({ title, text }) {
  const created_at = "2026-01-01T00:00:00Z";
  const turn = (_, n) => ({
    uuid: crypto.randomUUID(),
    sender: n % 2 ? "assistant" : "human",
    text: text(1000),
    created_at,
  });
  const conversation = () => ({
    uuid: crypto.randomUUID(),
    name: title(),
    created_at,
    chat_messages: Array.from({ length: 20 }, turn),
  });
  const path = join(tempDir(), "conversations.json");
  writeFileSync(path, JSON.stringify(Array.from({ length: 1500 }, conversation)));
  return path;
}

export async function busy() {
  const relay = await startBinary({ RELAY_DATA_DIR: await largeNotebook() });
  const corpus = createCorpus(4);
  const photo = new File([await rotatedPhoto()], "photo.jpg");
  const [localExport, remoteExport] = [writeExport(corpus), writeExport(corpus)];
  async function succeed(args, env) {
    const { code, stderr } = await relay.run(args, { env });
    check(code === 0, stderr);
  }

  const audience = await openAudience(relay, 100);
  for (const [what, work] of Object.entries({
    "searches by 4 clients": () =>
      throughput(relay, 4, async ({ tool }) =>
        check((await tool("search", { query: corpus.question() })).entries[0], "a search found nothing"),
      ),
    "a backup": () => succeed(["backup", join(tempDir(), "backup.tar.gz")]),
    "an import on the server's machine": () => succeed(["import", localExport]),
    "an import over HTTP": () =>
      succeed(["import", remoteExport], { RELAY_API_URL: relay.url, RELAY_TOKEN: relay.admin.token }),
    async "conversion of 12-megapixel photos"() {
      for (const endAt = Date.now() + SECONDS * 1000; Date.now() < endAt; ) {
        check(
          (await upload(relay.admin, "draft", undefined, photo)).body.contentType === "image/webp",
          "a photo was not converted",
        );
      }
    },
  })) {
    report(`Delivery during ${what}, p99`, percentile(await audience.delaysDuring(work), 0.99), "ms", { under: 50 });
  }
}
