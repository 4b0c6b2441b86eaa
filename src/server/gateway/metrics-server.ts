import { createServer } from "node:http";
import { send } from "../middleware/respond.js";
import { listen } from "./listen.js";
import { type Readings, sumOf } from "./metrics.js";

/** Serves `/metrics` to Prometheus. `read` gives the readings of each process. */
export async function serveMetrics(
  host: string,
  port: number,
  read: () => Promise<readonly Readings[]>,
): Promise<{ readonly url: string; close(): void }> {
  const server = createServer(async (request, response) => {
    if (request.url?.split("?")[0] !== "/metrics") return send(request, response, { status: 404 });
    if (request.method !== "GET" && request.method !== "HEAD")
      return send(request, response.setHeader("allow", "GET, HEAD"), { status: 405 });
    try {
      const sum = sumOf(await read());
      const text = await sum.metrics();
      response.writeHead(200, { "content-type": sum.contentType, "cache-control": "no-store" }).end(text);
    } catch {
      send(request, response, { status: 500 });
    }
  });
  const { authority } = await listen(server, host, port, "Choose another --metrics-port or --metrics-host");
  // A connection that cannot be accepted must not end the process. The scrape fails, which Prometheus reports.
  server.on("error", () => undefined);
  return { url: `http://${authority}/metrics`, close: () => server.close().closeAllConnections() };
}
