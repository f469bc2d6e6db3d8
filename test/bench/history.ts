import { statSync } from "node:fs";
import { join } from "node:path";
import { localActor, userOperations } from "../../src/accounts/mod.ts";
import { chatOperations, postMessage } from "../../src/chat/mod.ts";
import { invoke } from "../../src/core/operation.ts";
import { roomOperations } from "../../src/rooms/mod.ts";
import { withApp } from "../../src/with-app.ts";
import { tempDir } from "../support/cleanup.ts";
import { connect } from "./connection.ts";
import { createCorpus } from "./corpus.ts";
import { check, medianTimes, report } from "./measure.ts";
import { startBinary } from "./servers.ts";

const CHANNELS = 9;
const PER_COMMIT = 10_000;

/** Messages by five people, spread over a room's stream and its channels, none of which the admin has read. */
function fillRoom(count) {
  const dataDir = tempDir();
  return withApp({ RELAY_DATA_DIR: dataDir }, async ({ ctx }) => {
    const asAdmin = (op, input) => invoke(op, localActor(ctx.db), input);
    const { id: roomId } = await asAdmin(roomOperations(ctx).createRoom, { name: "Team" });
    const [channelIds, authorIds] = [[null], []];
    for (let n = 0; n < CHANNELS; n++) {
      channelIds.push(
        (await asAdmin(chatOperations(ctx).createChannel, { room: "team", name: `Channel ${n}`, visibility: "public" }))
          .id,
      );
    }
    for (let n = 0; n < 5; n++) {
      await asAdmin(userOperations(ctx).addUser, { login: `member${n}` });
      authorIds.push(localActor(ctx.db, `member${n}`).userId);
    }

    const { sentence } = createCorpus();
    const startedAt = Date.now() - count * 100;
    for (let first = 0; first < count; first += PER_COMMIT) {
      await ctx.db.write((tx) => {
        for (let n = first; n < first + PER_COMMIT; n++) {
          const place = { roomId, channelId: channelIds[n % channelIds.length], threadId: null };
          const authorId = authorIds[Math.floor(n / 7) % authorIds.length];
          postMessage(
            tx,
            { ...place, authorId, content: sentence(), via: null, clientMsgId: null },
            startedAt + n * 100,
          );
        }
      });
    }
    return { dataDir, count, midway: new Date(startedAt + count * 50).toISOString() };
  });
}

async function readsOf({ dataDir, count, midway }) {
  const { request } = await connect(await startBinary({ RELAY_DATA_DIR: dataDir }));
  const api = async (path) => JSON.parse(await request("GET", `/relay-api/rooms/team/${path}`));
  return {
    async "a page of history"() {
      check((await api(`messages?limit=50&beforeCreatedAt=${midway}`)).messages.length === 50, "a page is short");
    },
    async "the chat page"() {
      check((await request("GET", "/relay/app/team")).includes("member4"), "the page lacks its messages");
    },
    async "unread counts"() {
      check(
        (await api("channels")).channels.every(({ unread }) => unread === count / (CHANNELS + 1)),
        "a count is wrong",
      );
    },
  };
}

export async function history() {
  const rooms = [await fillRoom(10_000), await fillRoom(1_000_000)];
  const megabytes = statSync(join(rooms[1].dataDir, "relay.db")).size / 1e6;
  const [small, large] = await Promise.all(rooms.map(readsOf));
  for (const what of Object.keys(large)) {
    const [time, baseline] = await medianTimes(400, large[what], small[what]);
    report(`1,000,000 messages, beside 10,000: ${what}`, time, "ms", { baseline, under: 1.5, ofBaseline: true });
  }
  report("1,000,000 messages: size on disk", megabytes, "MB");
}
