import { createRequire } from "node:module";

/** Loads a package synchronously on first use, so that runs which do not need it never pay for loading it. */
export const requireNow = createRequire(import.meta.url);

/** Computes a value on first use. */
export function once<T>(compute: () => T): () => T {
  let box: { value: T } | undefined;
  return () => {
    box ??= { value: compute() };
    return box.value;
  };
}

/** The value under `key`, made and stored if it is missing. */
export function getOrCreate<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}
