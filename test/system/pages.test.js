import { expect, test } from "vitest";
import { newPage } from "../support/browser.js";
import { listen, SITE, serve } from "../support/http.js";
import { workspace } from "../support/workspace.js";

test("in Chromium an unencoded query survives a login, and the 403 page names the user and logs them out", async () => {
  const space = workspace(SITE.replace("[main]", "[main]\nlogout.postOnlyLogout = true"));
  const { url } = await serve(space, ["--upstream", (await listen()).url]);
  const page = await newPage();
  const target = `${url}/admin/x?ids[]=1&q={a:1}&f=a|b\\c`;
  await page.goto(target);
  await page.getByLabel("User name").fill("bob");
  await page.getByLabel("Password").fill("bob-secret");
  await page.keyboard.press("Enter");
  await page.getByText("You are logged in as bob").waitFor();
  expect(page.url()).toBe(target);
  await page.getByRole("button", { name: "Log out" }).click();
  await page.getByLabel("User name").waitFor();
  expect((await page.context().cookies()).map(({ name }) => name)).not.toContain("JSESSIONID");
});
