import { expect, test } from "bun:test";
import { startRelay } from "../support/relay.ts";

test("a renamed room still answers at its old slug, which no other room can take", async () => {
  const relay = await startRelay();
  const owner = await relay.user("owner");
  const room = await owner.ok("POST", "/rooms", { name: "Équipe Café" });
  expect(room.slug).toBe("equipe-cafe");

  await owner.ok("PATCH", "/rooms/equipe-cafe", { slug: "coffee" });

  expect((await owner.get("/rooms/equipe-cafe")).body).toMatchObject({ id: room.id, slug: "coffee" });
  expect((await owner.post("/rooms", { name: "Other", slug: "equipe-cafe" })).status).toBe(409);
});
