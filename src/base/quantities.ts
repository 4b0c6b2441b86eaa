const DURATIONS: Readonly<Record<string, number>> = {
  ms: 1,
  "": 1000,
  s: 1000,
  m: 60_000,
  h: 3600_000,
  d: 24 * 3600_000,
};
const SIZES: Readonly<Record<string, number>> = { "": 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };

/** In milliseconds. A number without a unit is in seconds. */
export function parseDuration(text: string): number | undefined {
  return scaled(text, DURATIONS);
}

/** In bytes. */
export function parseSize(text: string): number | undefined {
  return scaled(text.toLowerCase().replace(/i?b$/, ""), SIZES);
}

function scaled(text: string, units: Readonly<Record<string, number>>): number | undefined {
  const [, digits, unit = ""] = /^([1-9]\d{0,8})\s*([a-z]{0,2})$/.exec(text) ?? [];
  return digits && Object.hasOwn(units, unit) ? Number(digits) * (units[unit] as number) : undefined;
}
