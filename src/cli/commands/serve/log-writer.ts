import { writeSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { systemCode } from "../../../base/errors.js";

/** How many characters may wait behind the batch that is being written. */
const BACKLOG = 2 * 2 ** 20;
/** A pipe takes a write of up to this size whole or not at all, so a stall does not cut a line. */
const ATOMIC_BYTES = 4096;
const RETRY_MS = 10;
/** At the end, how long a reader may take nothing before it is given up on. */
const PATIENCE_MS = 5000;
const NEWLINE = 10;

/** Writes lines to a non-blocking descriptor. While the reader is behind they wait, and past a limit they are dropped. */
export class LogWriter {
  /** The lines dropped since the start. */
  dropped = 0;
  readonly #descriptor: number;
  readonly #notice: (lines: number) => string;
  #batch = Buffer.alloc(0);
  #waiting = "";
  /** The dropped lines that no notice has counted yet, and those that the notice in the batch counts. */
  #unreported = 0;
  #reporting = 0;
  #retry: NodeJS.Timeout | undefined;
  #writes = 0;

  /** `notice` makes the line that stands in for dropped ones. */
  constructor(descriptor: number, notice: (lines: number) => string) {
    this.#descriptor = descriptor;
    this.#notice = notice;
  }

  /** Takes whole lines. It never blocks or throws. */
  write(lines: string): void {
    if (this.#waiting.length < BACKLOG) this.#waiting += lines;
    else this.#drop(lines);
    if (!this.#retry) this.#flush();
  }

  /** Waits for as long as the reader makes progress. Resolves to the number of lines that it will never hear of. */
  async finish(): Promise<number> {
    let [writes, idle] = [this.#writes, 0];
    while (this.#retry && idle < PATIENCE_MS) {
      await sleep(RETRY_MS);
      idle = writes === this.#writes ? idle + RETRY_MS : 0;
      writes = this.#writes;
    }
    clearTimeout(this.#retry);
    this.#retry = undefined;
    this.#abandon();
    return this.#unreported;
  }

  #flush(): void {
    this.#retry = undefined;
    try {
      while (this.#batch.length > 0 || this.#takeBatch()) {
        const end = this.#batch.lastIndexOf(NEWLINE, ATOMIC_BYTES - 1) + 1 || this.#batch.indexOf(NEWLINE) + 1;
        this.#batch = this.#batch.subarray(writeSync(this.#descriptor, this.#batch, 0, end || this.#batch.length));
        this.#writes++;
      }
    } catch (error) {
      // A full pipe or disk may empty again. Any other error means that the reader has gone.
      if (/^(EAGAIN|ENOBUFS|ENOSPC|EDQUOT)$/.test(systemCode(error) ?? ""))
        this.#retry = setTimeout(() => this.#flush(), RETRY_MS).unref();
      else this.#abandon();
    }
  }

  #takeBatch(): boolean {
    this.#reporting = this.#unreported;
    this.#unreported = 0;
    const text = this.#reporting > 0 ? this.#waiting + this.#notice(this.#reporting) : this.#waiting;
    if (text === "") return false;
    this.#batch = Buffer.from(text);
    this.#waiting = "";
    return true;
  }

  #abandon(): void {
    const lines = this.#batch.toString();
    // A notice is the last line of its batch, and is not itself counted as dropped.
    this.#drop(this.#reporting > 0 ? lines.slice(0, -1) : lines);
    this.#drop(this.#waiting);
    this.#unreported += this.#reporting;
    [this.#batch, this.#waiting, this.#reporting] = [Buffer.alloc(0), "", 0];
  }

  #drop(lines: string): void {
    const count = lines.split("\n").length - 1;
    this.dropped += count;
    this.#unreported += count;
  }
}
