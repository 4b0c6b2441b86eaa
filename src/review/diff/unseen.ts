// A realm or filter that we cannot see into is assumed unchanged if its configuration is unchanged.

import { hash } from "node:crypto";
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { Doubt, ifKnown } from "../../base/answer.js";
import { isFile, readBytes, realPathOf } from "../../base/files.js";
import { getOrCreate } from "../../base/lazy.js";
import { LIMITS } from "../../base/limits.js";
import type { ChainStep, FilterConfig } from "../../engine/config/model.js";
import { subjectOf } from "../../engine/config/wiring.js";
import type { IniDocument } from "../../engine/ini/document.js";
import type { Entry } from "../../engine/ini/entry.js";
import type { Side } from "./side.js";

function wiringLines({ sections }: IniDocument): Entry[] {
  return [sections.get("main") ?? sections.get(""), sections.get("filters")].flatMap((section) => [
    ...(section?.entries.values() ?? []),
  ]);
}

/** The lines that set up some beans, and those that they refer to. */
function wiringOf(document: IniDocument, beans: Iterable<string>): string {
  const lines = wiringLines(document);
  const names = new Set(beans);
  const own = (name: string) => lines.filter(({ key }) => subjectOf(key).name === name);
  for (const name of names) {
    for (const { value } of own(name))
      for (const [, referred = ""] of value.matchAll(/\$([\w-]+)/g)) names.add(referred);
  }
  return JSON.stringify(
    [...names].sort().map((name) =>
      own(name)
        .map(({ key, value }) => `${key}=${value}`)
        .sort(),
    ),
  );
}

/** Empty when there is nothing about logins, roles or permissions that we cannot see. */
export function unseenRealmWiring({ engine, source: { document } }: Side): string {
  const { authenticating, authorizing, strategy } = engine.config;
  const hasDoubt = (values: readonly unknown[]) => values.some((value) => value instanceof Doubt);
  const unseen = engine.activeRealms.filter(
    (realm) =>
      realm.kind === "opaque" ||
      hasDoubt([realm.matcher, ...Object.values(realm.resolvers), engine.store(realm).userNames()]),
  );
  if (hasDoubt([authenticating, authorizing, strategy.value]))
    return wiringOf(
      document,
      wiringLines(document).map(({ key }) => subjectOf(key).name),
    );
  const roles = unseen.map((realm) => [
    realm.name,
    ifKnown(authenticating)?.includes(realm),
    ifKnown(authorizing)?.includes(realm),
    realm.kind === "database" ? fingerprintOf(realm.database) : "",
    // Such a line sets the property on each bean above it that has one.
    wiringLines(document)
      .filter(
        ({ key, line }) =>
          /^shiro\.(?!(login|success|unauthorized|redirect)Url$)/.test(key) && line > (realm.at?.line ?? 0),
      )
      .map(({ key, value }) => `${key}=${value}`)
      .sort(),
  ]);
  const parts = wiringLines(document).filter(({ key }) =>
    /^(securityManager\.authorizer|shiro)\.\w*(Resolver|Matcher)$/.test(key),
  );
  const referred = parts.map(({ value }) => value.slice(1));
  return unseen.length === 0
    ? ""
    : JSON.stringify([roles.sort(), strategy.value === "all"]) +
        wiringOf(document, [...unseen.map((realm) => realm.name), ...referred]);
}

const filterKeys = new WeakMap<FilterConfig, string>();

/** Equal for chains that do the same with the same visitor, on the same version of Shiro. */
export function chainKey(steps: readonly ChainStep[], document: IniDocument): string {
  const filterKey = (filter: FilterConfig) =>
    getOrCreate(filterKeys, filter, () => {
      const settings = JSON.stringify(filter.settings, (_, value) =>
        value instanceof Doubt ? value.reason.message : value,
      );
      const open =
        filter.kind instanceof Doubt || Object.values(filter.settings).some((value) => value instanceof Doubt);
      const kind = filter.kind instanceof Doubt ? filter.kind.reason.message : filter.kind;
      // What a source computes can depend on any of its lines.
      const isComputed = [filter.kind, ...Object.values(filter.settings)].some(
        (value) => value instanceof Doubt && value.reason.code === "computed",
      );
      return hash(
        "sha256",
        `${isComputed ? document.spring?.fingerprint : ""} ${kind} ${settings} ${open ? wiringOf(document, [filter.name, "shiro"]) : ""}`,
        "base64",
      );
    });
  return steps.map(({ filter, args }) => filterKey(filter) + JSON.stringify(args)).join();
}

/** Of a database whose accounts cannot be listed. */
function fingerprintOf(database: string): string {
  const files = [database, `${realPathOf(database)}-wal`].filter((file) => isFile(file) && statSync(file).size > 0);
  return files
    .map((file) => (statSync(file).size > LIMITS.fileBytes ? resolve(file) : hash("sha256", readBytes(file))))
    .join();
}
