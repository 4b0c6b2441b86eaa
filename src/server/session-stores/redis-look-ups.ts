import type { StoredSession } from "./store.js";
import { SESSION_FORMAT } from "./store.js";

/** Asks Redis for sessions. Each answer is the text that `sessionOf` reads, or null. */
type Fetch = (keys: readonly string[], now: number) => Promise<readonly (string | null)[]>;

interface Wanted {
  readonly key: string;
  readonly now: number;
  readonly found: Promise<StoredSession | undefined>;
  resolve(session: StoredSession | undefined): void;
  reject(error: unknown): void;
}

/** Redis does nothing else while it runs a script. */
const BATCH = 100;
const PARSED = { most: 10_000, longest: 2000 };

/**
 * Gathers the look-ups of one turn of the event loop into one command. Each is answered by a command that was sent after
 * it was asked for, so a revoked session is refused at once. Only the parsing of an unchanged answer is cached.
 */
export class LookUps {
  readonly #fetch: Fetch;
  readonly #canBatch: () => boolean;
  readonly #wanted = new Map<string, Wanted>();
  readonly #parsed = new Map<string, { readonly text: string; readonly session: StoredSession | undefined }>();

  constructor(fetch: Fetch, canBatch: () => boolean) {
    this.#fetch = fetch;
    this.#canBatch = canBatch;
  }

  find(key: string, now: number): Promise<StoredSession | undefined> {
    const same = this.#wanted.get(key);
    if (same) return same.found;
    if (this.#wanted.size === 0) setImmediate(this.#flush);
    let settle: Pick<Wanted, "resolve" | "reject"> | undefined;
    const found = new Promise<StoredSession | undefined>((resolve, reject) => {
      settle = { resolve, reject };
    });
    const { resolve, reject } = settle as Wanted;
    this.#wanted.set(key, { key, now, found, resolve, reject });
    return found;
  }

  readonly #flush = (): void => {
    const wanted = [...this.#wanted.values()];
    this.#wanted.clear();
    const size = this.#canBatch() ? BATCH : 1;
    for (let first = 0; first < wanted.length; first += size) void this.#answer(wanted.slice(first, first + size));
  };

  async #answer(batch: readonly Wanted[]): Promise<void> {
    let texts: Awaited<ReturnType<Fetch>>;
    try {
      texts = await this.#fetch(
        batch.map(({ key }) => key),
        Math.max(...batch.map(({ now }) => now)),
      );
    } catch (error) {
      for (const { reject } of batch) reject(error);
      return;
    }
    batch.forEach(({ key, resolve, reject }, i) => {
      try {
        resolve(this.#parse(key, texts[i] ?? null));
      } catch (error) {
        reject(error);
      }
    });
  }

  #parse(key: string, text: string | null): StoredSession | undefined {
    const known = this.#parsed.get(key);
    if (known?.text === text) return known.session;
    const session = sessionOf(text);
    if (this.#parsed.size >= PARSED.most) this.#parsed.clear();
    if (text !== null && text.length <= PARSED.longest) this.#parsed.set(key, { text, session });
    return session;
  }
}

/**
 * `text` has four lines: 1 for a live session or 0 for a displaced one, when it was last used, its record, and a JSON
 * array of field names and values that includes its attributes.
 */
export function sessionOf(text: string | null): StoredSession | undefined {
  if (text === null) return undefined;
  const [live, seen, json = "", fields = ""] = text.split("\n");
  const { version, ...record } = JSON.parse(json) as StoredSession & { version?: number };
  // A session that a later release wrote cannot be read, so it is treated as missing.
  if (version !== SESSION_FORMAT) return undefined;
  const flat = JSON.parse(fields) as string[];
  const attributes = Object.fromEntries(
    flat.flatMap((name, i) => (i % 2 === 0 && name.startsWith("a:") ? [[name.slice(2), flat[i + 1] as string]] : [])),
  );
  return { ...record, lastSeenAt: Number(seen), attributes, ...(live === "1" ? {} : { displaced: true }) };
}
