import type { Counter, Histogram, Registry } from "prom-client";
import { requireNow } from "../../base/lazy.js";

/** The metrics of one process at one moment, as plain data. */
export type Readings = Awaited<ReturnType<Registry["getMetricsAsJSON"]>>;

const METHODS = new Set(["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"]);
const SECONDS = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 60];

const client = () => requireNow("prom-client") as typeof import("prom-client");

/** What one process counts. No label takes a value that a client chooses freely. */
export class Metrics {
  readonly #registry: Registry;
  readonly #requests: Counter;
  readonly #durations: Histogram;
  readonly #events: Counter;

  constructor(droppedLines: () => number) {
    const { Counter, Gauge, Histogram, Registry } = client();
    this.#registry = new Registry();
    const named = (name: string, help: string) => ({ name, help, registers: [this.#registry] });
    const counterOf = (name: string, help: string, read: () => number) =>
      new Counter({
        ...named(name, help),
        collect() {
          this.reset();
          this.inc(read());
        },
      });
    this.#requests = new Counter({
      ...named("shiro_requests_total", "Requests that have ended."),
      labelNames: ["method", "status"],
    });
    this.#durations = new Histogram({
      ...named("shiro_request_duration_seconds", "From a request's headers to the end of its response."),
      buckets: SECONDS,
    });
    this.#events = new Counter({ ...named("shiro_events_total", "Entries of the audit log."), labelNames: ["type"] });
    // A series that first appears with the value 1 shows no increase, and so would raise no alert.
    for (const type of [
      "login",
      "login-failure",
      "refused",
      "upstream-failure",
      "error",
      "reload-failure",
      "realm-failure",
      "certificate-failure",
      "worker-exit",
    ])
      this.#events.inc({ type }, 0);
    counterOf("shiro_log_dropped_lines_total", "Lines dropped because the log's reader was behind.", droppedLines);
    counterOf("process_cpu_seconds_total", "User and system CPU time.", () => {
      const { user, system } = process.cpuUsage();
      return (user + system) / 1e6;
    });
    new Gauge({
      ...named("process_resident_memory_bytes", "Resident memory."),
      collect() {
        this.set(process.memoryUsage.rss());
      },
    });
  }

  /** A WebSocket has no `seconds`, since it lasts for as long as it is used. */
  countRequest(method: string, status: number, seconds: number | undefined): void {
    this.#requests.inc({ method: METHODS.has(method) ? method : "other", status });
    if (seconds !== undefined) this.#durations.observe(seconds);
  }

  countEvent(type: string): void {
    this.#events.inc({ type });
  }

  read(): Promise<Readings> {
    return this.#registry.getMetricsAsJSON();
  }
}

export function sumOf(readings: readonly Readings[]): Registry {
  return client().AggregatorRegistry.aggregate([...readings]);
}

/** Adds what an ended process counted to the totals of earlier ones, so that no counter falls. Its gauges are dropped. */
export function withEnded(totals: Readings, ended: Readings): Promise<Readings> {
  return sumOf([totals, ended.filter(({ type }) => `${type}` !== "gauge")]).getMetricsAsJSON();
}
