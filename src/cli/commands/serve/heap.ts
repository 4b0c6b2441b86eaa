import { requireNow } from "../../../base/lazy.js";
import { isDatabaseUrl } from "../../../sources/database/names.js";

/**
 * V8 lets garbage grow to three times the live data before it collects. With a database's accounts in memory, that would
 * double the process under load. Call this before the configs are loaded.
 */
export function limitHeapGrowth(...configs: readonly (string | undefined)[]): void {
  if (!configs.some((name) => name !== undefined && isDatabaseUrl(name))) return;
  const v8 = requireNow("node:v8") as typeof import("node:v8");
  v8.setFlagsFromString("--heap-growing-percent=50");
}
