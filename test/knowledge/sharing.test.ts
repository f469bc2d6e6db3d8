import { expect, test } from "bun:test";
import { localActor } from "../../src/accounts/mod.ts";
import { registerLocal } from "../../src/knowledge/mod.ts";
import { startTeam } from "../support/team.ts";
import { toolsFor, workingTree } from "./support.ts";

async function createWith(user, content) {
  await user.ok("POST", "/projects", { project: "billing" });
  await user.ok("PUT", "/projects/billing/sections/notes", { content });
}

const hits = async (user) => (await user.ok("GET", "/search?query=zebra&kinds=knowledge")).results.length;

test("a project is its creator's until shared, and goes with the room", async () => {
  const { owner, member, outsider, entries } = await startTeam();
  await createWith(owner, "A zebra.");
  const tools = await toolsFor(member);
  expect([(await tools.failure("session_init")).error, await hits(member)]).toEqual(["NOT_FOUND", 0]);

  await owner.ok("PUT", "/projects/billing/rooms/team");
  expect((await tools.call("list_projects")).projects).toMatchObject([
    { owner: "owner", mine: false, rooms: ["team"] },
  ]);
  await tools.call("save_context", { section: "notes", content: "Seen.", mode: "append" });
  expect([await hits(member), await hits(outsider)]).toEqual([1, 0]);

  await owner.ok("DELETE", `/rooms/team/whitelist/${entries.member.id}`);
  expect([(await tools.failure("get_history")).error, await hits(member)]).toEqual(["NOT_FOUND", 0]);
});

test("a name means one's own project, and another's is name@owner", async () => {
  const { owner, lead, member } = await startTeam();
  await createWith(owner, "The owner's.");
  await createWith(lead, "The lead's.");
  for (const user of [owner, lead]) await user.ok("PUT", "/projects/billing/rooms/team");
  const read = async (user, project) => (await user.get(`/projects/${project}/sections/notes`)).body;

  expect((await lead.ok("GET", "/projects")).projects.map(({ name }) => name)).toEqual(["billing", "billing@owner"]);
  expect((await read(lead, "billing")).content).toBe("The lead's.");
  expect((await read(lead, "billing@owner")).content).toBe("The owner's.");
  expect((await read(member, "billing")).message).toContain("billing@lead, billing@owner");
});

test("other code in a shared project's folder is not shared", async () => {
  const { relay, owner, member } = await startTeam();
  const { root } = workingTree();
  const register = (name) => registerLocal(relay.ctx, localActor(relay.ctx.db, "owner"), name, root);
  await register("billing");
  await owner.ok("PUT", "/projects/billing/rooms/team");
  await register("billing");
  expect((await member.ok("GET", "/projects")).projects).toHaveLength(1);
  await register("payroll");
  expect((await member.ok("GET", "/projects")).projects).toEqual([]);
});
