import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { renameSync, rmSync, symlinkSync } from "node:fs";
import { Agent } from "node:https";
import { connect } from "node:net";
import { expect, test } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { call, listen, SITE, serve, soon } from "../support/http.js";
import { workspace } from "../support/workspace.js";

const FLAGS = ["--tls-cert", "live/cert.pem", "--tls-key", "live/key.pem"];
const KEYS = {
  first: "ec -pkeyopt ec_paramgen_curve:P-256",
  second: "ec -pkeyopt ec_paramgen_curve:P-256",
  rsa: "rsa:2048",
};

/** Each pair is in a folder of its name, and `live` links to the first. */
function certificates() {
  const space = workspace(SITE);
  for (const [name, key] of Object.entries(KEYS)) {
    space.write(`${name}/cert.pem`, "");
    const words = `req -x509 -nodes -newkey ${key} -subj /CN=${name} -addext subjectAltName=IP:127.0.0.1 -out cert.pem -keyout key.pem`;
    execFileSync("openssl", words.split(" "), { cwd: space.path(name), stdio: "pipe" });
  }
  symlinkSync("first", space.path("live"));
  return space;
}

async function gateway(args = []) {
  const [space, upstream] = [certificates(), await listen()];
  const ca = Object.keys(KEYS).map((name) => space.read(`${name}/cert.pem`));
  const served = await serve(space, ["--upstream", upstream.url, ...FLAGS, ...args]);
  const presented = async () => {
    const socket = new Agent().createConnection({ host: "127.0.0.1", port: new URL(served.url).port, ca });
    await once(socket, "secureConnect");
    const { CN } = socket.getPeerCertificate().subject;
    socket.destroy();
    return CN;
  };
  const sees = (type, count) =>
    soon(() => expect(served.log.filter((entry) => entry.type === type)).toHaveLength(count));
  return { ...served, space, upstream, ca, presented, sees };
}

test("over TLS, cookies are Secure, the upstream is told, and WebSockets work", async () => {
  const { url, ca, upstream } = await gateway();
  const ask = (path, options) => call(url, path, { ...options, agent: new Agent({ ca }) });
  const login = await ask("/login", { form: { username: "bob", password: "bob-secret", rememberMe: "on" } });
  expect(login.headers["set-cookie"]).toEqual([
    expect.stringContaining("; Secure"),
    expect.stringContaining("; Secure"),
  ]);
  expect((await ask("/public/a")).json.headers["x-forwarded-proto"]).toBe("https");

  new WebSocketServer({ server: upstream.server }).on("connection", (socket) => socket.send("hello"));
  const socket = new WebSocket(`${url}/public/ws`, { ca });
  expect(`${(await once(socket, "message"))[0]}`).toBe("hello");
  socket.terminate();
});

test("a connection that does not speak TLS is closed, and does no harm", async () => {
  const { url, presented } = await gateway();
  const socket = connect(new URL(url).port, "127.0.0.1").on("error", () => {});
  socket.resume().write("GET /public/a HTTP/1.1\r\nHost: a\r\n\r\n");
  await new Promise((closed) => socket.on("close", closed));
  expect(await presented()).toBe("first");
});

test("a new pair is taken however it arrives, and a broken one keeps the old", async () => {
  const { space, presented, sees, signal } = await gateway();
  symlinkSync("second", space.path("next"));
  renameSync(space.path("next"), space.path("live"));
  await sees("certificate-reload", 1);
  expect(await presented()).toBe("second");

  const [own, other] = [space.read("second/cert.pem"), space.read("rsa/cert.pem")];
  const broken = [
    own.slice(0, 200),
    own + other.slice(0, 200),
    own + other.slice(0, 9),
    space.read("first/cert.pem"),
    other,
    null,
  ];
  for (const [index, content] of broken.entries()) {
    if (content === null) rmSync(space.path("live/cert.pem"));
    else space.write("live/cert.pem", content);
    await sees("certificate-failure", index + 1);
    expect(await presented()).toBe("second");
  }

  for (const name of ["key.pem", "cert.pem"]) renameSync(space.path(`rsa/${name}`), space.path(`live/${name}`));
  await sees("certificate-reload", 2);
  expect(await presented()).toBe("rsa");
  signal("SIGHUP");
  await sees("certificate-reload", 3);
});

test("every worker takes a new pair", async () => {
  const { space, presented, sees } = await gateway(["--workers", "2", "--sessions", "sessions.db"]);
  for (const name of ["key.pem", "cert.pem"]) space.write(`live/${name}`, space.read(`second/${name}`));
  await sees("certificate-reload", 2);
  expect(await presented()).toBe("second");
});

test.each([
  ["--tls-cert first/cert.pem", /needs both.*\n {2}Add --tls-key/],
  ["--tls-cert first/cert.pem --tls-key rsa/key.pem", /rsa\/key.pem: this is not the key of/],
  ["--tls-cert first/key.pem --tls-key first/cert.pem", /first\/key.pem: this is not a whole certificate/],
  ["--tls-cert first/cert.pem --tls-key first/cert.pem", /not a whole private key/],
])("it does not start with %s", async (flags, message) => {
  const { message: said } = await serve(certificates(), ["--forward-auth", ...flags.split(" ")]).catch(
    (error) => error,
  );
  expect(said).toMatch(/^it ended with 2/);
  expect(said).toMatch(message);
});

test("a certificate that was saved as UTF-16 is refused for that", async () => {
  const space = certificates();
  space.write("wide.pem", Buffer.from(space.read("first/cert.pem"), "utf16le"));
  const flags = ["--forward-auth", "--tls-cert", "wide.pem", "--tls-key", "first/key.pem"];
  await expect(serve(space, flags)).rejects.toThrow(/wide.pem: the file is binary, is UTF-16/);
});
