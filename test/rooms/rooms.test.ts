import { expect, test } from "bun:test";
import { startRelay } from "../support/relay.ts";
import { startTeam } from "../support/team.ts";

test("a renamed room still answers at its old slug, which no other room can take", async () => {
  const relay = await startRelay();
  const owner = await relay.user("owner");
  const room = await owner.ok("POST", "/rooms", { name: "Équipe Café" });
  expect(room.slug).toBe("equipe-cafe");

  await owner.ok("PATCH", "/rooms/equipe-cafe", { slug: "coffee" });

  expect((await owner.get("/rooms/equipe-cafe")).body).toMatchObject({ id: room.id, slug: "coffee" });
  expect((await owner.post("/rooms", { name: "Other", slug: "equipe-cafe" })).status).toBe(409);
});

test("the lobby is there from the start, open to all and owned by nobody", async () => {
  const newcomer = await (await startRelay()).user("newcomer");
  const lobby = await newcomer.ok("GET", "/rooms/default");
  expect(lobby).toMatchObject({ slug: "lobby", ownerId: null, whitelistEnabled: false });
  expect((await newcomer.ok("GET", "/rooms")).rooms).toEqual([lobby]);
});

test("a reserved or malformed slug, a bad colour and an avatar on another host are refused", async () => {
  const { owner } = await startTeam();
  const refusal = async (changes) => (await owner.patch("/rooms/team", changes)).body.message;
  expect(await refusal({ slug: "default" })).toContain("reserved");
  expect(await refusal({ slug: "lobby" })).toContain("taken");
  expect(await refusal({ slug: "../x" })).toContain("slug must be");
  expect(await refusal({ accentColor: "red; background: url(x)" })).toContain("accentColor must be");
  expect(await refusal({ avatarUrl: "https://elsewhere.example/a.png" })).toContain("avatarUrl must be");
  expect((await owner.ok("POST", "/rooms", { name: "Default" })).slug).toBe("default-2");
});

test("branding is changed field by field, and null clears", async () => {
  const { owner } = await startTeam();
  await owner.ok("PATCH", "/rooms/team", { description: "Ours", accentColor: "#0a7", accentColorDark: "#66ddbb" });
  const room = await owner.ok("PATCH", "/rooms/team", { accentColor: null });
  expect(room).toMatchObject({ name: "Team", description: "Ours", accentColor: null, accentColorDark: "#66ddbb" });
});

test("a gated room is not listed to outsiders, and removal leaves a person signed in", async () => {
  const { owner, member, entries } = await startTeam();
  const slugs = async () => (await member.ok("GET", "/rooms")).rooms.map(({ slug }) => slug);
  expect(await slugs()).toEqual(["lobby", "team"]);
  await owner.ok("DELETE", `/rooms/team/whitelist/${entries.member.id}`);
  expect(await slugs()).toEqual(["lobby"]);
  expect((await member.get("/rooms/team/messages")).status).toBe(403);
});

test("a login can be whitelisted before its account exists, and an address matches in any case once verified", async () => {
  const { relay, owner, outsider } = await startTeam();
  await owner.ok("POST", "/rooms/team/whitelist", { login: "NewComer", note: "Starts on Monday" });
  await owner.ok("POST", "/rooms/team/whitelist", { email: "Outsider@Example.COM" });
  expect((await (await relay.user("newcomer")).get("/rooms/team")).status).toBe(200);
  expect((await outsider.get("/rooms/team")).status).toBe(403);

  const sql = "INSERT INTO verified_emails (user_id, email) VALUES ($id, 'outsider@example.com')";
  await relay.ctx.db.write((tx) => tx.run(sql, { id: outsider.id }));
  const { members } = await outsider.ok("GET", "/rooms/team/members");
  expect(members.map(({ login }) => login)).toEqual(["lead", "member", "newcomer", "outsider", "owner"]);
  expect((await owner.post("/rooms/team/whitelist", {})).body.message).toBe("Give either login or email.");
});

test("whitelisting someone again gives their entry, with 200", async () => {
  const { owner, entries } = await startTeam();
  const again = await owner.post("/rooms/team/whitelist", { login: "MEMBER" });
  expect(again).toMatchObject({ status: 200, body: entries.member });
});
