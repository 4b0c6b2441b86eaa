import { expect, onTestFinished, test } from "vitest";
import { call, SITE, soon } from "../support/http.js";
import { freePort } from "../support/servers.js";
import { terminal } from "../support/terminal.js";
import { workspace } from "../support/workspace.js";

test("the gateway serves while its terminal is paused with Ctrl-S", async () => {
  const [screen, port] = [terminal(workspace(SITE).folder), await freePort()];
  onTestFinished(() => screen.press("C-c"));
  screen.enter(`shiro-cli serve --forward-auth --access-log --port ${port}`);
  await screen.see(/listening on/);
  screen.press("C-s");
  for (let i = 0; i < 100; i++) expect((await call(`http://127.0.0.1:${port}`, "/healthz")).status).toBe(200);
  await call(`http://127.0.0.1:${port}`, "/readyz");
  expect(screen.screen()).not.toContain("/readyz");
  screen.press("C-q");
  await screen.see(/"path":"\/readyz"/);
  screen.press("C-c");
  await soon(() => expect(screen.screen()).toContain('"type":"stopped"'));
});
