// What the benchmark measures in-process: the public API, and the parts that it does not export.

export { DEFAULT_COSTS, hashPassword } from "../src/engine/credentials/scheme.ts";
export { ChainResolver } from "../src/engine/urls/chain-resolver.ts";
export { loadSecurityManager } from "../src/index.ts";
export { loadConfig, readSource } from "../src/sources/source.ts";
