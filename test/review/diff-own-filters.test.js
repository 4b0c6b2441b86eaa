import { expect, test } from "vitest";
import { workspace } from "../support/workspace.js";

const config = (roles, urls) => `[main]
own = com.example.RefuseBannedFilter
[users]
bob = bob-secret, ${roles}
[roles]
staff = doc:read
[urls]
${urls}
`;

async function afterRevoking(urls) {
  const files = workspace({ "old.ini": config("staff, banned", urls), "new.ini": config("staff", urls) });
  return files.json(["diff", files.path("old.ini"), files.path("new.ini")]);
}

test("a lost role leaves the requests that reach an unseen filter unknown", async () => {
  const { unknown } = await afterRevoking("/** = authc, own");
  expect(unknown.map(({ message }) => message)).toEqual([expect.stringContaining("requests for /** = authc, own")]);
});

test("an unseen filter that the user does not reach leaves nothing unknown", async () => {
  expect((await afterRevoking("/admin/** = roles[admin], own\n/** = authc")).unknown).toEqual([]);
});

test("revoking a role in front of an unseen filter does not claim that access is not widened", async () => {
  const { stdout } = await workspace(config("staff, banned", "/** = own")).run(["user", "revoke", "bob", "banned"]);
  expect(stdout).toContain("Unknown, so there may be more than is shown");
  expect(stdout).not.toContain("Access is not widened");
});
