// One connection, on the messages of ldapts. Its `Client` is not used, because that reconnects anonymously without saying so,
// takes a user named PLAIN for a SASL mechanism, ignores `derefAliases`, and stops paging at an empty page.

import type { Socket } from "node:net";
import { BindRequest, MessageParser, SearchEntry, SearchReference, type SearchRequest, UnbindRequest } from "ldapts";
import { reason } from "../../base/answer.js";
import { withTimeout } from "../../base/timeout.js";
import { outage } from "./steps.js";
import type { DirectoryUrl } from "./urls.js";

type Request = BindRequest | SearchRequest;
export type Result = Pick<SearchEntry, "status" | "errorMessage" | "matchedDN" | "controls">;
type PartListener = (part: SearchEntry | SearchReference) => void;

/** It carries one request at a time. Once it has failed it stays closed. */
export class Connection {
  readonly url: DirectoryUrl;
  hasTimedOut = false;
  readonly #socket: Socket;
  #lastId = 0;
  #pending:
    | { onPart?: PartListener | undefined; resolve(result: Result): void; reject(error: Error): void }
    | undefined;

  constructor(url: DirectoryUrl, socket: Socket) {
    this.url = url;
    // While a request waits, its timer keeps the process alive. An idle connection does not.
    this.#socket = socket.unref();
    const parser = new MessageParser();
    parser.on("error", () => this.#fail("its answer is not LDAP"));
    parser.on("message", (message) => {
      // The only message that a server sends unasked says that it is about to close the connection.
      if (message.messageId !== this.#lastId) this.#fail("it closed the connection");
      else if (message instanceof SearchEntry || message instanceof SearchReference) this.#pending?.onPart?.(message);
      else this.#pending?.resolve(message);
    });
    socket.on("data", (data: Buffer) => {
      try {
        parser.read(data, new Map());
      } catch {
        this.#fail("its answer is not LDAP");
      }
    });
    for (const event of ["end", "close"]) socket.on(event, () => this.#fail("it closed the connection"));
  }

  get isOpen(): boolean {
    return !this.#socket.destroyed;
  }

  async bind(step: string, dn: string, password: string, timeoutMs: number): Promise<Result> {
    const result = await this.send(step, new BindRequest({ messageId: 0, dn, password }), timeoutMs);
    if (password === "" || !result.errorMessage.includes(password)) return result;
    // Blanking a short password out would give it away, so all but Active Directory's code is dropped.
    return { ...result, errorMessage: /, data [\da-f]{3},/i.exec(result.errorMessage)?.[0] ?? "" };
  }

  /** `step` is the code of the step that fails if the server does not answer. */
  async send(step: string, request: Request, timeoutMs: number, onPart?: PartListener): Promise<Result> {
    request.messageId = ++this.#lastId;
    const answer = new Promise<Result>((resolve, reject) => {
      this.#pending = { onPart, resolve, reject };
      if (this.isOpen) this.#socket.write(request.write());
      else reject(new Error("it closed the connection"));
    });
    try {
      return await withTimeout(answer, timeoutMs);
    } catch (error) {
      this.#socket.destroy();
      throw this.#silence(step, error instanceof Error ? error.message : "", timeoutMs);
    } finally {
      this.#pending = undefined;
    }
  }

  close(): void {
    if (this.isOpen) this.#socket.write(new UnbindRequest({ messageId: ++this.#lastId }).write());
    this.#fail("the connection was closed");
  }

  #fail(why: string): void {
    this.#socket.destroy();
    this.#pending?.reject(new Error(why));
  }

  #silence(step: string, why: string, timeoutMs: number): Error {
    const { shown, at, usesTls } = this.url;
    if (why === "no answer") {
      this.hasTimedOut = true;
      const remedy =
        "Check the server. We wait for [servers] timeout in .shirorc, or the realm's own timeout if that is shorter";
      return outage(reason(step, `${shown} did not answer in ${timeoutMs / 1000} s`, at, remedy));
    }
    const remedy = `Check the server${usesTls || this.#lastId > 1 ? "" : ", and whether that port needs ldaps://"}`;
    return outage(reason(step, `${shown} did not answer: ${why}`, at, remedy));
  }
}
