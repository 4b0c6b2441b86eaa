import { type IncomingMessage, type Server, type ServerResponse, STATUS_CODES } from "node:http";
import type { Socket } from "node:net";
import { systemCode } from "../../base/errors.js";
import type { ClientFinder } from "../middleware/client.js";
import { describeRefusal } from "../middleware/describe-refusal.js";
import type { ErrorPage } from "../middleware/pages.js";
import type { Refusal } from "../middleware/refusal.js";
import { type Reply, send } from "../middleware/respond.js";
import { inTurn } from "./pipelining.js";

type Log = (entry: { readonly type: "refused" } & Pick<Refusal, keyof Refusal>) => void;

/** By the code of a connection's error. Any other error of Node's parser is a 400. */
const CLIENT_ERRORS: Readonly<Record<string, readonly [status: number, cause: string]>> = {
  HPE_HEADER_OVERFLOW: [431, "headers-too-large"],
  HPE_CHUNK_EXTENSIONS_OVERFLOW: [413, "body-too-large"],
  ERR_HTTP_REQUEST_TIMEOUT: [408, "request-timeout"],
  TOO_MANY_PIPELINED: [429, "too-many-pipelined"],
};

/** Sends the gateway's own replies, and logs each one that is a refusal. */
export class Refusals {
  readonly #clients: ClientFinder;
  readonly #log: Log;
  readonly #page: ErrorPage | undefined;

  constructor(clients: ClientFinder, log: Log, page: ErrorPage | undefined) {
    this.#clients = clients;
    this.#log = log;
    this.#page = page;
  }

  send(request: IncomingMessage, response: ServerResponse, reply: Reply): void {
    this.#note(request, reply);
    send(request, response, reply, this.#page);
  }

  #note(request: IncomingMessage, reply: Reply): void {
    const refusal = describeRefusal(request, request.url ?? "", reply, this.#clients);
    if (refusal) this.#log({ type: "refused", ...refusal });
  }

  /** Takes over the requests that Node would refuse without telling anyone. */
  watch(server: Pick<Server, "on">): void {
    server.on(
      "checkExpectation",
      inTurn((request, response) => this.send(request, response, { status: 417 })),
    );
    server.on("connect", (request, socket) => {
      this.#note(request, { status: 501, error: "bad-method" });
      socket.destroy();
    });
    server.on("clientError", (error, socket) => this.#unparsed(systemCode(error) ?? "", socket as Socket));
  }

  /** Only the parser's code is logged, since the bytes may hold a secret. */
  #unparsed(code: string, socket: Socket & { _httpMessage?: ServerResponse | null }): void {
    const [status, cause] = CLIENT_ERRORS[code] ?? (code.startsWith("HPE_") ? [400, "malformed-request"] : []);
    if (status && cause) {
      // A browser opens connections in advance, which time out without having carried a request.
      if (socket.bytesRead > 0) this.#log({ type: "refused", status, cause, detail: code, ip: socket.remoteAddress });
      // Node has no public way to tell whether a response has begun on a connection.
      if (socket.writable && !socket._httpMessage?.headersSent)
        socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`);
    }
    socket.destroy();
  }
}
