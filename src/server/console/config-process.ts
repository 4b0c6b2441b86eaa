// The console reads and edits the config in other processes, so that a gateway's requests never wait for it. Threads
// would not do: running out of memory in one ends them all, and one that closes a SQLite file drops the others' locks.

import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { ShiroError, unavailable } from "../../base/errors.js";
import { requireNow } from "../../base/lazy.js";
import type { Job, JobResult, Jobs, Setup } from "./config/jobs.js";

/** One such process. It starts when it is first needed, and again if it has ended. */
export class ConfigProcess {
  readonly #setup: Setup;
  readonly #waiting = new Map<number, (result: JobResult) => void>();
  #child: ChildProcess | undefined;
  #count = 0;
  #isClosed = false;

  constructor(setup: Setup) {
    this.#setup = setup;
  }

  async run<Name extends keyof Jobs>(
    name: Name,
    ...args: Parameters<Jobs[Name]>
  ): Promise<Awaited<ReturnType<Jobs[Name]>>> {
    if (this.#isClosed) throw unavailable("the console", new Error("it is stopping"));
    const id = ++this.#count;
    this.#child ??= this.#start();
    this.#child.send({ id, name, args } satisfies Job);
    const result = await new Promise<JobResult>((resolve) => this.#waiting.set(id, resolve));
    if ("error" in result) throw new ShiroError(result.error.code, result.error.reasons);
    return result.value as Awaited<ReturnType<Jobs[Name]>>;
  }

  /** Ends the process, whatever it is doing. */
  async close(): Promise<void> {
    this.#isClosed = true;
    if (this.#child?.kill("SIGKILL")) await once(this.#child, "exit");
  }

  #start(): ChildProcess {
    const child = fork(requireNow.resolve("#console-process"), {
      execArgv: [],
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    const settle = (result: JobResult) => {
      this.#waiting.get(result.id)?.(result);
      this.#waiting.delete(result.id);
    };
    const ended = () => {
      if (this.#child !== child) return;
      this.#child = undefined;
      child.kill("SIGKILL");
      const error = unavailable("the console", new Error("its process ended before it had answered"));
      for (const id of this.#waiting.keys()) settle({ id, error });
    };
    child.on("message", settle).on("exit", ended).on("error", ended).send(this.#setup);
    return child;
  }
}
