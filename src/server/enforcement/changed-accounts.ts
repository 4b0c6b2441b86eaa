import { setImmediate } from "node:timers/promises";
import { Diagnostics } from "../../base/diagnostics.js";
import { ShiroError } from "../../base/errors.js";
import { trim } from "../../base/java.js";
import { encode } from "../../engine/ini/decode.js";
import { parseIni } from "../../engine/ini/document.js";
import { splitList } from "../../engine/ini/list.js";
import { parseProperties } from "../../engine/ini/properties.js";
import { namesIn } from "../../engine/subjects/inventory.js";
import { whenUnlocked } from "../../sources/database/locks.js";
import { embeddedAgain } from "../../sources/embedded/edit.js";
import type { LoadedConfig } from "./loaded-config.js";
import type { WatchedFiles } from "./watched-files.js";

const FIRST_WORDS = /(?<=^[ \t]{0,80})[^\s=:]+/gm;

/** The users whom `now` lacks, or has with another password. It lets other work run while it looks. */
export async function* usersChangedBetween(before: LoadedConfig, now: LoadedConfig): AsyncGenerator<string> {
  const passwords = (loaded: LoadedConfig, user: string) =>
    JSON.stringify(
      loaded
        .stores()
        .flatMap(({ store }) => store.account(user)?.password ?? [])
        .sort(),
    );
  const [wereDisabled, areDisabled] = await whenUnlocked(
    now.timeout,
    () => [before.disabledInDatabases(), now.disabledInDatabases()] as const,
  );
  for (const user of [...wereDisabled, ...areDisabled])
    if (wereDisabled.has(user) !== areDisabled.has(user)) yield user;
  for (const { realm, store } of before.stores()) {
    // Both configs see the same rows of a database that they share.
    const isShared =
      realm.kind === "database" &&
      now.stores().some((other) => other.realm.kind === "database" && other.realm.database === realm.database) &&
      before.databaseFiles.get(realm.database) === now.databaseFiles.get(realm.database);
    for (const [index, user] of (isShared ? [] : namesIn(store)).entries()) {
      if (index % 1000 === 999) await setImmediate();
      if (passwords(before, user) !== passwords(now, user)) yield user;
    }
  }
}

/**
 * The users whom an edit that did not load removes, or gives another password. Such an edit grants nothing, but a typo
 * elsewhere in the file must not keep their old passwords working. Where the edit does not say, those withdrawn `earlier`
 * stay so.
 */
export function withdrawnUsers(
  loaded: LoadedConfig,
  earlier: ReadonlySet<string>,
  files: WatchedFiles,
  encoding: string | undefined,
): Set<string> {
  const withdrawn = new Set<string>();
  for (const { realm } of loaded.stores()) {
    if (realm.kind !== "text") continue;
    const file = realm.resource ?? realm.users.values().next().value?.file;
    const whole = file === undefined ? undefined : files.refusedEdit(file);
    if (file === undefined || !whole) continue;
    const holder = [loaded.source.realm, loaded.source].find((source) => source?.embedded?.outer.file === file);
    const inner = (bytes: Buffer) => {
      const ini = holder && embeddedAgain(bytes, file, { env: holder.env, encoding, key: holder.embedded?.key });
      return ini ? encode(ini.decoded) : bytes;
    };
    const edit = { accepted: inner(whole.accepted), latest: inner(whole.latest) };
    const isProperties = realm.resource !== undefined && !passwordsInIni(edit.accepted, file);
    const [before, now] = [edit.accepted, edit.latest].map((bytes) =>
      isProperties
        ? passwordsInProperties(bytes, file)
        : passwordsInIni(bytes, file, realm.resource || holder ? undefined : encoding),
    );
    // A file that stops in the middle of a line says nothing about the part that is missing.
    const isPrefix = edit.accepted.subarray(0, edit.latest.length).equals(edit.latest);
    const isCutShort = isPrefix && !edit.latest.toString().endsWith("\n");
    // With a damaged header we can read no users, but a name that starts no line is still gone. If they all are, they
    // have more likely moved to another realm.
    const names = new Set(now ? [] : edit.latest.toString().match(FIRST_WORDS));
    const isNamed = (user: string) => names.has(isProperties ? `user.${user}` : user);
    const isSilent = isCutShort || (!now && ![...(before?.keys() ?? [])].some(isNamed));
    const isWithdrawn = (user: string, password: string | undefined) => {
      if (isSilent) return earlier.has(user);
      return now ? now.get(user) !== password : earlier.has(user) || !isNamed(user);
    };
    for (const [user, password] of before ?? []) if (isWithdrawn(user, password)) withdrawn.add(user);
  }
  return withdrawn;
}

type Passwords = Map<string, string | undefined> | undefined;

function passwordsInIni(bytes: Buffer, file: string, encoding?: string): Passwords {
  return ifDecodable(() => {
    const { headers, sections } = parseIni(bytes, file, encoding);
    if (!headers.some(({ name }) => name === "users")) return undefined;
    const entries = sections.get("users")?.entries.values() ?? [];
    return new Map(Array.from(entries, ({ key, value }) => [key, splitList(value)[0]?.text]));
  });
}

function passwordsInProperties(bytes: Buffer, file: string): Passwords {
  return ifDecodable(() => {
    const users = [...parseProperties(bytes, file, new Diagnostics()).values()].flatMap(({ key, value }) =>
      key.startsWith("user.") ? [[key.slice("user.".length), splitList(trim(value))[0]?.text] as const] : [],
    );
    return users.length > 0 ? new Map(users) : undefined;
  });
}

function ifDecodable(parse: () => Passwords): Passwords {
  try {
    return parse();
  } catch (error) {
    if (error instanceof ShiroError) return undefined;
    throw error;
  }
}
