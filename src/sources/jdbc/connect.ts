// Opens one connection: the socket, TLS, the database's login and the session's settings. Each is a step of `login`.

import { once } from "node:events";
import { createConnection, type Socket } from "node:net";
import { type Reason, reason } from "../../base/answer.js";
import { failure, ShiroError, systemCode } from "../../base/errors.js";
import { isFile, readBytes } from "../../base/files.js";
import { withTimeout } from "../../base/timeout.js";
import type { LoginStep, StepListener } from "../../engine/config/account-server.js";
import type { ServerSettings } from "../server-sections.js";
import { type Client, type Handshake, NoTls, ServerError } from "./client.js";
import { describeFailure, loginFailure, networkProblem, tlsFailure } from "./failures.js";
import { mayBeInClear, showEndpoint, type Target } from "./target.js";

export interface Connection {
  readonly client: Client;
  readonly socket: Socket;
  /** How it was opened. */
  readonly steps: readonly LoginStep[];
}

type Endpoint = Target["endpoints"][number];

/** A host that cannot be reached is passed over. One that refuses us is not, so that a password is sent only once. */
export async function connect(target: Target, settings: ServerSettings, onStep?: StepListener): Promise<Connection> {
  const unreached: Reason[] = [];
  for (const endpoint of target.endpoints) {
    const steps: LoginStep[] = unreached.map((why) => ({ ...why, outcome: "note" }));
    const opened = await new Opening(target, endpoint, settings, steps).open();
    if ("client" in opened) return opened;
    unreached.push(opened);
    if (opened.code === "connection" && endpoint !== target.endpoints.at(-1)) continue;
    for (const step of [...steps, { ...opened, outcome: "failed" as const }]) onStep?.(step);
    break;
  }
  throw new ShiroError(
    "ERR_SHIRO_UNAVAILABLE",
    unreached.slice(-1).map((why) => ({ ...why, code: "unavailable" })),
  );
}

class Opening {
  readonly #target: Target;
  readonly #endpoint: Endpoint;
  readonly #settings: ServerSettings;
  readonly #steps: LoginStep[];
  #socket: Socket | undefined;

  constructor(target: Target, endpoint: Endpoint, settings: ServerSettings, steps: LoginStep[]) {
    this.#target = target;
    this.#endpoint = endpoint;
    this.#settings = settings;
    this.#steps = steps;
  }

  /** The connection, or the step that failed. */
  async open(): Promise<Connection | Reason> {
    const { mode } = this.#target.tls;
    let tls = mode === "disable" ? undefined : this.#tlsOptions();
    try {
      const client = await this.#logIn(tls).catch((error) => {
        // PostgreSQL has rules that admit only connections in the clear. It applies them before it asks for a password.
        const isRuledOut = error instanceof ServerError && error.state === "28000" && error.number === undefined;
        if (!mayBeInClear(this.#target.tls) || !(error instanceof NoTls || isRuledOut)) throw error;
        tls = undefined;
        return this.#logIn(tls);
      });
      this.#reached(tls);
      const { user, database } = this.#target;
      this.#ok("database-login", `logged in to ${database?.value ?? "the server"} as ${user.value}`, user.at);
      const failed = await withTimeout(this.#prepare(client), this.#settings.timeoutMs);
      if (!failed) return { client, socket: this.#socket as Socket, steps: this.#steps };
      this.#socket?.destroy();
      return failed;
    } catch (error) {
      this.#socket?.destroy();
      return this.#explain(error, tls);
    }
  }

  async #logIn(tls: Handshake["tls"]): Promise<Client> {
    const target = this.#target;
    const logIn =
      target.driver === "postgresql"
        ? (await import("./postgres-client.js")).logIn
        : (await import("./mysql-client.js")).logIn;
    const { host, port, certifiedAs } = this.#endpoint;
    this.#socket?.destroy();
    // The timer of each wait keeps the process alive, and an idle connection must not.
    const socket = createConnection({ host, port, noDelay: true, keepAlive: true }).unref();
    this.#socket = socket.on("error", () => undefined);
    const handshake = once(socket, "connect").then(() => logIn({ target, socket, tls, host: certifiedAs }));
    return withTimeout(handshake, this.#settings.timeoutMs);
  }

  async #prepare(client: Client): Promise<Reason | undefined> {
    await client.prepareSession(this.#settings.timeoutMs);
    for (const { sql, parameters, at } of this.#target.setup) {
      try {
        await (parameters ? client.query(sql, parameters) : client.run(sql));
      } catch (error) {
        if (!(error instanceof ServerError)) throw error;
        return reason(
          "session-setup",
          `the database refuses this setting: ${describeFailure(error)}`,
          at,
          "Correct it",
        );
      }
    }
    return undefined;
  }

  #tlsOptions(): Handshake["tls"] {
    const { tls, authority } = this.#target;
    if (!tls.mode.startsWith("verify")) return { checksAuthority: false };
    let ca = this.#settings.readAuthority() ?? authority?.value;
    if (authority && ca === authority.value && !ca.startsWith("-----BEGIN")) {
      const remedy = "Name a copy of it in .shirorc: [servers] ca = FILE";
      if (!isFile(ca))
        throw failure(
          "ERR_SHIRO_UNAVAILABLE",
          "unavailable",
          `the certificate ${ca} is not on this machine`,
          authority.at,
          remedy,
        );
      ca = readBytes(ca).toString("latin1");
    }
    return { ca, checksAuthority: true, host: tls.mode === "verify-full" ? this.#endpoint.certifiedAs : undefined };
  }

  #explain(error: unknown, tls: Handshake["tls"]): Reason {
    const target = this.#target;
    if (error instanceof ServerError) {
      this.#reached(tls);
      return loginFailure(error, target);
    }
    const ofTls = tls && tlsFailure(error, target, this.#endpoint.certifiedAs);
    if (ofTls) {
      this.#connected();
      return ofTls;
    }
    const message = `cannot connect to ${showEndpoint(this.#endpoint)}: ${networkProblem(error, this.#settings.timeoutMs)}`;
    const remedy =
      systemCode(error) === "ENOTFOUND"
        ? "Correct the host, or give its address under [addresses] in .shirorc"
        : "Check that the database is running there, or name a tunnel under [addresses] in .shirorc";
    return reason("connection", message, target.at, remedy);
  }

  #connected(): void {
    this.#ok("connection", `connected to ${showEndpoint(this.#endpoint)}`, this.#target.at);
  }

  #reached(tls: Handshake["tls"]): void {
    if (this.#steps.some(({ code }) => code === "tls")) return;
    this.#connected();
    const { at } = this.#target.tls;
    if (!tls) this.#steps.push({ ...reason("tls", "the connection is not encrypted", at), outcome: "note" });
    else if (!tls.checksAuthority) this.#ok("tls", "TLS is in use, and these settings check no certificate", at);
    else this.#ok("tls", `TLS is in use, with a trusted certificate${tls.host ? ` for ${tls.host}` : ""}`, at);
  }

  #ok(...parts: Parameters<typeof reason>): void {
    this.#steps.push({ ...reason(...parts), outcome: "ok" });
  }
}
