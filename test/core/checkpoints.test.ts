import { expect, test } from "bun:test";
import { statSync } from "node:fs";
import { join } from "node:path";
import { serveRelay } from "../support/process.ts";
import { eventually } from "../support/wait.ts";

test("the WAL is copied into the database well before SQLite would do so in a commit", async () => {
  const server = await serveRelay();
  const admin = await server.user("admin");
  const { entry } = await admin.ok("POST", "/notebook/entries", { title: "Ballast", content: " ".repeat(9_000_000) });
  await eventually(() => statSync(join(server.env.RELAY_DATA_DIR, "relay.db")).size > 9_000_000);
  expect((await admin.get(`/notebook/entries/${entry.id}`)).status).toBe(200);
});
