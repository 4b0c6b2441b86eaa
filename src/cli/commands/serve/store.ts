import { reason } from "../../../base/answer.js";
import { badArgument } from "../../../base/errors.js";
import { isFile, readBytes } from "../../../base/files.js";
import { STORE_TIMEOUT_MS } from "../../../base/timeout.js";
import { redisStore } from "../../../server/session-stores/redis-store.js";
import { sqliteStore } from "../../../server/session-stores/sqlite-store.js";
import type { SessionStore } from "../../../server/session-stores/store.js";
import type { Invocation } from "../../command.js";
import { Settings } from "./settings.js";

export const NO_SHARED_STORE = reason(
  "no-sessions",
  "sessions in a gateway's memory cannot be reached",
  undefined,
  "Name its store with --redis or --sessions, or in .shirorc",
);

/** The configured session store. Undefined if there is none, in which case `serve` keeps sessions in memory. */
export function storeOf(settings: Settings, { io }: Invocation): SessionStore | undefined {
  const [file, url] = [settings.file("sessions"), settings.text("redis")];
  const bothAlike =
    file !== undefined && url !== undefined && settings.isFlagged("sessions") === settings.isFlagged("redis");
  if (bothAlike) throw badArgument("sessions can be kept in only one place", "Choose either --sessions or --redis");
  if (url !== undefined && !settings.isFlagged("sessions"))
    return redisStore(url, {
      prefix: settings.text("redis-prefix"),
      password: io.env.SHIRO_REDIS_PASSWORD ?? "",
      sentinelPassword: io.env.SHIRO_SENTINEL_PASSWORD ?? "",
    });
  return file === undefined ? undefined : sqliteStore(file);
}

/** The store for an operator's command. Undefined if sessions are kept in the gateway's own memory, which it cannot reach. */
export function sharedStore(settings: Settings, invocation: Invocation): SessionStore | undefined {
  const [file, timeout] = [settings.file("sessions"), settings.duration("store-timeout") ?? STORE_TIMEOUT_MS];
  // A mistyped file name must fail. Creating an empty store would make it seem that there is nothing to revoke.
  if (file !== undefined && !settings.isFlagged("redis") && !isFile(file)) readBytes(file);
  const store = storeOf(settings, invocation);
  store?.useTimeout?.(timeout);
  return store;
}

export async function withSharedStore<T>(invocation: Invocation, use: (store: SessionStore) => Promise<T>): Promise<T> {
  const store = sharedStore(new Settings(invocation), invocation);
  if (!store) throw badArgument(NO_SHARED_STORE.message, NO_SHARED_STORE.remedy);
  try {
    return await use(store);
  } finally {
    await store.close();
  }
}
