import { once } from "node:events";
import type { AddressInfo, Server } from "node:net";
import { failure, systemCode } from "../../base/errors.js";

/** Resolves to where the server listens. `authority` is the host and port as a URL has them. */
export async function listen(
  server: Server,
  host: string,
  port: number,
  remedy = "Choose another --port or --host",
): Promise<{ readonly port: number; readonly authority: string }> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const message = `cannot listen on ${host}:${port} (${systemCode(error)})`;
    throw failure("ERR_SHIRO_INPUT", "cannot-listen", message, undefined, remedy);
  }
  const bound = (server.address() as AddressInfo).port;
  return { port: bound, authority: `${host.includes(":") ? `[${host}]` : host}:${bound}` };
}
