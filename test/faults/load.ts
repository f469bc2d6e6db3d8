import { expect } from "bun:test";
import { upload, wholeHistory } from "../support/team.ts";

/** Each kind writes a word that no other write has. `all` gives every stored text, and `finds` searches for one. */
const KINDS = {
  chat: {
    write: (user, word) => user.post("/rooms/lobby/messages", { content: word }),
    all: async (user) => (await wholeHistory(user, "lobby")).map(({ content }) => content),
  },
  notebook: {
    write: (user, word) => user.post("/notebook/entries", { title: "Load", content: word }),
    async all(user) {
      const texts = [];
      for (let cursor = {}; ; ) {
        const { entries } = (await user.get("/notebook/topic", { title: "Load", limit: 200, ...cursor })).body;
        if (entries.length === 0) return texts;
        texts.push(...entries.map(({ content }) => content));
        cursor = { before_id: entries.at(-1).id };
      }
    },
  },
  knowledge: {
    write: (user, word) => user.put(`/projects/load/sections/${sectionOf(word)}`, { content: word, mode: "append" }),
    async all(user) {
      const { sections } = await user.ok("GET", "/projects/load/sections");
      const read = ({ section }) => user.ok("GET", `/projects/load/sections/${section}`);
      return (await Promise.all(sections.map(read))).flatMap(({ content }) => content.split(/\s+/));
    },
  },
  upload: {
    async write(user, word) {
      const message = await user.post("/rooms/files/messages", { content: "a file" });
      return message.status < 300 ? upload(user, "message", message.body.id, new File([word], "word.txt")) : message;
    },
    async all(user) {
      const texts = [];
      for (const { id } of (await wholeHistory(user, "files")).flatMap(({ attachments }) => attachments)) {
        texts.push(await user.ok("GET", `/attachments/${id}`));
      }
      return texts;
    },
  },
};

/** Few enough words to a section that one read gives it whole. */
const sectionOf = (word) => `part${Math.floor(Number(/\d+/.exec(word)[0]) / 1000)}`;

/** Chat, notebook, knowledge and upload writes that remember what was acknowledged. */
export async function mixedLoad(user) {
  await user.ok("POST", "/rooms", { name: "Files" });
  await user.ok("POST", "/snapshot", { project: "load", section: "api", content: "# api" });
  const acknowledged = [];
  let counter = 0;

  async function write(kind) {
    const word = `${kind}${++counter}z`;
    const reply = await KINDS[kind].write(user, word);
    if (reply.status < 300) acknowledged.push({ kind, word });
    return reply;
  }

  return {
    acknowledged,
    writeOneOfEach: () => Promise.all(Object.keys(KINDS).map(write)),

    /** Writes flat out until the returned function is called, or the server goes away. Any refusal fails the test. */
    start() {
      let isStopped = false;
      const writers = [...Object.keys(KINDS), "chat", "notebook"].map(async (kind) => {
        while (!isStopped) {
          const reply = await write(kind).catch(() => undefined);
          if (!reply) return;
          if (reply.status >= 300) return reply.body;
        }
      });
      return async () => {
        isStopped = true;
        expect((await Promise.all(writers)).filter(Boolean)).toEqual([]);
      };
    },

    /** Every one of these writes is there exactly once, and search finds it. */
    async audit(reader = user, writes = acknowledged) {
      for (const [kind, { all }] of Object.entries(KINDS)) {
        const stored = Map.groupBy(await all(reader), (text) => text);
        const words = writes.filter((write) => write.kind === kind).map(({ word }) => word);
        expect(words).not.toBeEmpty();
        expect(words.filter((word) => stored.get(word)?.length !== 1)).toEqual([]);
        for (const word of kind === "upload" ? [] : words) {
          const { results } = (await reader.get("/search", { query: word, kinds: JSON.stringify([kind]), limit: 1 }))
            .body;
          expect(results[0]?.excerpt ?? "").toContain(word);
        }
      }
    },
  };
}
