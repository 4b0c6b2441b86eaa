import type { Position, Reason } from "../../base/answer.js";
import { ShiroError } from "../../base/errors.js";
import { HIDING_PREFIX, isDisabled } from "../../engine/credentials/disabled.js";
import { writeEntry, writeRole, writeUser } from "../../engine/ini/write.js";
import { isPermission } from "../../engine/permissions/wildcard.js";
import { leftOut } from "./accounts.js";
import { checkingLines, type Snapshot } from "./snapshot.js";
import { leftInDatabase } from "./upstreams.js";

/** A shiro.ini for a snapshot. An account or role that the dialect cannot hold is left out, with a note. */
export function iniText(snapshot: Snapshot): { text: string; notes: Reason[] } {
  const notes: Reason[] = leftInDatabase(snapshot.upstreams);
  const unless = (what: string, at: Position | undefined, write: () => string): string[] => {
    try {
      return [write()];
    } catch (error) {
      if (!(error instanceof ShiroError)) throw error;
      notes.push(leftOut(what, error.reasons[0]?.message ?? "", at));
      return [];
    }
  };
  const skip = (what: string, why: string, at?: Position): string[] => {
    notes.push(leftOut(what, why, at));
    return [];
  };

  // Shiro makes no realm for a file in which it sees neither a user nor a role.
  const canHide =
    snapshot.users.some((user) => !isDisabled(user)) || [...snapshot.roles.values()].some(({ length }) => length > 0);
  const prefixOf = (password: string) => (canHide && isDisabled({ password }) ? HIDING_PREFIX : "");
  const needsSalt = snapshot.matcher.kind === "digest";
  const users = snapshot.users.flatMap(({ name, password, salt, roles, at }) =>
    salt && needsSalt
      ? skip(`user ${name}`, "[users] has no place for a salt", at)
      : unless(`user ${name}`, at, () => prefixOf(password) + writeUser(name, password, roles)),
  );
  const held = new Set(snapshot.users.flatMap((user) => user.roles));
  const roles = [...snapshot.roles].flatMap(([role, permissions]) => {
    if (permissions.length === 0 && held.has(role)) return [];
    if (!permissions.every(isPermission)) return skip(`role ${role}`, "one of its permissions is malformed");
    return unless(`role ${role}`, undefined, () => writeRole(role, permissions));
  });
  // Leaving out a rule or a setting could open a path, so one that cannot be written is an error.
  const settings = (section: string) =>
    snapshot.settings.filter((line) => line.section === section).map(({ key, value }) => [key, value] as const);
  const entries = (lines: readonly (readonly [string, string])[], what: string) =>
    lines.map(([key, value]) => writeEntry(key, value.replaceAll("\t", " "), what));
  const sections = {
    main: entries(
      [...(users.length + roles.length > 0 ? checkingLines(snapshot, "iniRealm") : []), ...settings("main")],
      "setting",
    ),
    filters: entries(settings("filters"), "setting"),
    users,
    roles,
    urls: entries(snapshot.chains, "pattern"),
  };
  const blocks = Object.entries(sections).flatMap(([name, lines]) =>
    lines.length > 0 ? [`[${name}]\n${lines.join("\n")}\n`] : [],
  );
  return { text: blocks.join("\n"), notes };
}
