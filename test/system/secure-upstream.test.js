import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { call, echo, SITE, serve } from "../support/http.js";
import { workspace } from "../support/workspace.js";

test("an HTTPS upstream is asked under its own name, and only if its certificate is trusted", async () => {
  const space = workspace(SITE);
  const [key, cert] = [space.path("key.pem"), space.path("cert.pem")];
  const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=upstream -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], { stdio: "ignore" });
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, echo).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close().closeAllConnections());
  new WebSocketServer({ server }).on("connection", (socket) => socket.send("hello"));
  await once(server, "listening");
  const host = `127.0.0.1:${server.address().port}`;
  const start = (env) => serve(space, ["--upstream", `https://${host}`], env);
  const [trusting, wary] = [await start({ NODE_EXTRA_CA_CERTS: cert }), await start()];

  const options = { method: "POST", body: "text", headers: { host: "site.example" } };
  expect((await call(trusting.url, "/public/a", options)).json).toMatchObject({
    body: "text",
    headers: { host, "x-forwarded-host": "site.example" },
  });
  const socket = new WebSocket(`${trusting.url}/public/a`);
  expect(`${await once(socket, "message").then(([data]) => data)}`).toBe("hello");
  socket.terminate();
  expect((await call(wary.url, "/public/a", options)).status).toBe(502);
});
