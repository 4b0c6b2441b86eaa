import { constants, fstatSync, openSync } from "node:fs";
import { plural } from "../../../base/answer.js";
import type { ConsoleEvent } from "../../../server/console/audit.js";
import type { GatewayOptions } from "../../../server/gateway/gateway.js";
import type { Invocation } from "../../command.js";
import type { Sink } from "../../io.js";
import { createPrinter, type Printer } from "../../output/printer.js";
import { jsonLine } from "../../output/safe-text.js";
import { LogWriter } from "./log-writer.js";

/** The stdout and stderr of a server, which must go on serving whatever their readers do. */
export class ServerOutput {
  readonly stdout: Sink;
  readonly stderr: Sink;
  readonly print: Printer;
  readonly #fields: object;
  readonly #out: LogWriter | undefined;
  readonly #err: LogWriter | undefined;

  /** `fields` are added to each entry of the log. */
  constructor({ io }: Invocation, fields: object = {}) {
    this.#fields = fields;
    const [out, err] = [io.stdout.descriptor, io.stderr.descriptor];
    this.#out = out && new LogWriter(nonBlocking(out), (lines) => this.#line({ type: "log-dropped", lines }));
    // After `2>&1`, two writers could cut into each other's lines.
    this.#err = out && err && isSameFile(out, err) ? this.#out : err && new LogWriter(nonBlocking(err), droppedWarning);
    this.stdout = through(this.#out, io.stdout);
    this.stderr = through(this.#err, io.stderr);
    this.print = createPrinter({ ...io, stdout: this.stdout, stderr: this.stderr }, false);
  }

  readonly log = (entry: Parameters<GatewayOptions["log"]>[0] | ConsoleEvent): void =>
    this.stdout.write(this.#line(entry));

  /** The lines of the log that were dropped since the start. */
  get dropped(): number {
    return this.#out?.dropped ?? 0;
  }

  /** Resolves when all is written, or the readers have stalled for some seconds. */
  async finish(): Promise<void> {
    const lost = await this.#out?.finish();
    if (this.#err === this.#out) return;
    if (lost) this.stderr.write(droppedWarning(lost));
    await this.#err?.finish();
  }

  #line(entry: object): string {
    return jsonLine({ time: new Date().toISOString(), ...entry, ...this.#fields });
  }
}

function droppedWarning(lines: number): string {
  return `warning: dropped ${plural(lines, "line")} of the log, because nothing was reading it\n`;
}

function through(writer: LogWriter | undefined, sink: Sink): Sink {
  return writer ? { isTerminal: sink.isTerminal, write: (text) => writer.write(text) } : sink;
}

function isSameFile(first: number, second: number): boolean {
  const [a, b] = [fstatSync(first, { bigint: true }), fstatSync(second, { bigint: true })];
  return a.ino !== 0n && a.ino === b.ino && a.dev === b.dev;
}

/** A descriptor for the same stream, on which a write fails with EAGAIN where it would block. */
function nonBlocking(descriptor: 1 | 2): number {
  if (process.platform === "linux" && fstatSync(descriptor).isFIFO()) {
    try {
      // Any process that shares a pipe can make it blocking again, unless we open it anew.
      return openSync(`/proc/self/fd/${descriptor}`, constants.O_WRONLY | constants.O_NONBLOCK);
    } catch {
      // It belongs to another user, or has no reader.
    }
  }
  // Making Node's stream leaves a pipe or socket non-blocking. For a terminal there is no public way to ask for that.
  const stream: NodeJS.WriteStream & { _handle?: { setBlocking?(blocking: boolean): void } } =
    descriptor === 1 ? process.stdout : process.stderr;
  if (stream.isTTY) stream._handle?.setBlocking?.(false);
  return descriptor;
}
