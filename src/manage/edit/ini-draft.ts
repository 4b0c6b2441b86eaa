import { badArgument } from "../../base/errors.js";
import { trimmedEnd } from "../../base/java.js";
import { matcherLines, showLines } from "../../engine/config/matcher-lines.js";
import type { SecurityConfig } from "../../engine/config/model.js";
import { markerOf } from "../../engine/credentials/disabled.js";
import type { Credentials } from "../../engine/credentials/expectation.js";
import { passwordMatcher } from "../../engine/credentials/matcher.js";
import type { IniDocument } from "../../engine/ini/document.js";
import type { IniEditor, ValueEdit } from "../../engine/ini/editor.js";
import type { Entries, Entry } from "../../engine/ini/entry.js";
import { type Item, splitList, splitTexts } from "../../engine/ini/list.js";
import { writeEntry, writeItems, writePassword, writeRole, writeUser } from "../../engine/ini/write.js";
import type { Draft, Holder, Holding, NewUser } from "./draft.js";

const SECTIONS = { user: "users", role: "roles" } as const;
/** A user's first item is the password. */
const FIRST_ITEM = { user: 1, role: 0 } as const;

export class IniDraft implements Draft {
  readonly holdsEmptyRoles = false;
  readonly command: Draft["command"];
  readonly upstreams: Draft["upstreams"];
  readonly #editor: IniEditor;
  readonly #load: (document: IniDocument) => SecurityConfig;

  constructor(
    editor: IniEditor,
    load: (document: IniDocument) => SecurityConfig,
    command: Draft["command"],
    upstreams: Draft["upstreams"],
  ) {
    this.upstreams = upstreams;
    this.command = command;
    this.#editor = editor;
    this.#load = load;
  }

  config(): SecurityConfig {
    return this.#load(this.#editor.document);
  }

  names(holder: Holder): Entries {
    return this.#entries(SECTIONS[holder]);
  }

  get(holder: Holder, name: string): Holding | undefined {
    const entry = this.names(holder).get(name);
    if (!entry) return undefined;
    const items = splitTexts(entry.value);
    return {
      items: items.slice(FIRST_ITEM[holder]),
      at: entry,
      isHidden: entry.isHidden,
      marker: holder === "user" ? markerOf(items[0] ?? "") : "",
    };
  }

  storedPassword(user: string): string {
    return splitTexts(this.names("user").get(user)?.value ?? "")[0] ?? "";
  }

  membersOf(role: string): string[] {
    return [...this.names("user").keys()].filter((name) => this.get("user", name)?.items.includes(role));
  }

  checkUser(name: string, stored: string, roles: readonly string[]): void {
    writeUser(name, stored, roles);
  }

  addUsers(users: readonly NewUser[]): void {
    const lines = users.map(({ name, credentials, roles }) => writeUser(name, credentials.password, roles));
    if (lines.length > 0) this.#editor.add("users", lines);
  }

  setRoles(roles: ReadonlyMap<string, readonly string[]>): void {
    const edits = [...roles].map(([name, held]): ValueEdit => {
      const entry = this.names("user").get(name) as Entry;
      return { entry, from: endOfPassword(entry), to: entry.value.length, text: `, ${writeItems(held, "role name")}` };
    });
    this.#editor.editValues("users", edits);
  }

  setMarker(name: string, marker: string): void {
    if (this.names("user").get(name)?.isHidden) this.#editor.setHidden(name, false);
    this.#replaceMarker(name, marker);
    if (marker && this.#canHide(name)) this.#editor.setHidden(name, true);
  }

  /** A comment has only one line, would bring an earlier line or section back into force, and makes no `iniRealm`. */
  #canHide(name: string): boolean {
    const { sections, headers } = this.#editor.document;
    const [users, overridden = []] = [this.names("user"), sections.get("users")?.overridden];
    if (users.get(name)?.folds || overridden.some(({ key }) => key === name)) return false;
    if ([...users.values()].some(({ key, isHidden }) => key !== name && !isHidden)) return true;
    return sections.has("roles") && headers.filter((header) => header.name === "users").length === 1;
  }

  #replaceMarker(name: string, marker: string): void {
    const entry = this.names("user").get(name) as Entry;
    const stored = this.storedPassword(name);
    const old = markerOf(stored);
    // We write the marker before any quote, but a later edit by hand may have put it inside.
    const from = entry.value.indexOf(old);
    const to = from + old.length;
    // Without the marker before it, a password may need quotes that it did not.
    const needsQuotes = from < 0 || (from === 0 && /^([:=\s]|$)/.test(entry.value.slice(to)));
    const edit = needsQuotes
      ? { from: 0, to: endOfPassword(entry), text: writePassword(marker + stored.slice(old.length)) }
      : { from, to, text: marker };
    this.#editor.editValues("users", [{ entry, ...edit }]);
  }

  addRole(name: string, permissions: readonly string[]): void {
    this.#editor.add("roles", [writeRole(name, permissions)]);
  }

  setPasswords(passwords: ReadonlyMap<string, Credentials>): void {
    const edits = [...passwords].map(([name, { password }]): ValueEdit => {
      const entry = this.names("user").get(name) as Entry;
      const marker = markerOf(this.storedPassword(name));
      return { entry, from: 0, to: endOfPassword(entry), text: writePassword(marker + password) };
    });
    this.#editor.editValues("users", edits);
  }

  grant(holder: Holder, name: string, items: readonly string[]): void {
    const entry = this.names(holder).get(name) as Entry;
    const { value } = entry;
    const text = `, ${writeItems(items, holder === "user" ? "role name" : "permission")}`;
    if (splitList(value + text).length !== splitList(value).length + items.length) {
      throw badArgument(`the line for ${name} has a quote that is never closed`, `Mend line ${entry.line} first`);
    }
    this.#editor.editValues(SECTIONS[holder], [{ entry, from: value.length, to: value.length, text }]);
  }

  revoke(holder: Holder, names: readonly string[], item: string): void {
    // Each pass removes one occurrence, and an item may be repeated on a line.
    for (;;) {
      const edits = names.flatMap(
        (name) => removal(this.names(holder).get(name) as Entry, item, FIRST_ITEM[holder]) ?? [],
      );
      if (edits.length === 0) return;
      this.#editor.editValues(SECTIONS[holder], edits);
    }
  }

  remove(holder: Holder, name: string): void {
    this.#editor.remove(SECTIONS[holder], name);
  }

  rules(): ReturnType<Draft["rules"]> {
    return new Map([...this.#entries("urls")].map(([pattern, entry]) => [pattern, { chain: entry.value, at: entry }]));
  }

  addRule(pattern: string, chain: string, above: string | undefined): void {
    this.#editor.add("urls", [writeEntry(pattern, chain, "pattern")], above);
  }

  moveRule(pattern: string, above: string | undefined): void {
    this.#editor.move("urls", pattern, above);
  }

  setChain(pattern: string, chain: string): void {
    const entry = this.#entries("urls").get(pattern) as Entry;
    // This refuses a chain that would not be read back as it is.
    writeEntry(pattern, chain, "pattern");
    this.#editor.editValues("urls", [{ entry, from: 0, to: entry.value.length, text: chain }]);
  }

  removeRule(pattern: string): void {
    this.#editor.remove("urls", pattern);
  }

  wirePasswordMatcher(): readonly string[] {
    const { sections } = this.#editor.document;
    const section = !sections.has("main") && sections.has("") ? "" : "main";
    const [key, bean] = ["iniRealm.credentialsMatcher", freeBeanName(this.#editor.document)];
    const lines = showLines(matcherLines(passwordMatcher(this.config().traits.hashes), "iniRealm", bean));
    // Shiro runs a repeated key at the position of its first occurrence, where the new bean would not exist yet.
    const replaces = this.#entries(section).has(key);
    if (replaces) this.#editor.add(section, lines.slice(0, -1), key);
    else this.#editor.add(section, lines);
    const entry = this.#entries(section).get(key) as Entry;
    if (replaces) this.#editor.editValues(section, [{ entry, from: 0, to: entry.value.length, text: `$${bean}` }]);
    return lines;
  }

  #entries(section: string): Entries {
    return this.#editor.document.sections.get(section)?.entries ?? new Map();
  }
}

/** A name for a new matcher that no line of the file uses. */
export function freeBeanName({ sections }: IniDocument): string {
  const taken = (name: string) => ["main", "", "filters"].some((section) => sections.get(section)?.entries.has(name));
  let name = "passwordMatcher";
  for (let suffix = 2; taken(name); suffix++) name = `passwordMatcher${suffix}`;
  return name;
}

/** Shiro splits an unquoted Argon2 hash into several items, all of which count as the password here. */
function endOfPassword(entry: Entry): number {
  const items = splitList(entry.value);
  const last = /^\$(shiro2\$)?argon2/.test(entry.value.slice(markerOf(entry.value).length))
    ? items.findLastIndex(({ text }, i) => i < 3 && /^[mtp]=\d+/.test(text))
    : 0;
  return endOf(entry, items, Math.max(last, 0));
}

/** Where an item ends, before any space and comma that follow it. */
function endOf({ value }: Entry, items: readonly Item[], index: number): number {
  const next = items[index + 1];
  return next ? trimmedEnd(value, 0, value.lastIndexOf(",", next.offset - 1)) : value.length;
}

/** Removes the last item together with the comma before it, and any other item with the comma after it. */
function removal(entry: Entry, text: string, first: number): ValueEdit | undefined {
  const items = splitList(entry.value);
  const index = items.findIndex((item, i) => i >= first && item.text === text);
  const [item, next] = [items[index], items[index + 1]];
  if (!item) return undefined;
  if (next && next.offset < entry.value.length) return { entry, from: item.offset, to: next.offset, text: "" };
  return { entry, from: index === 0 ? 0 : endOf(entry, items, index - 1), to: endOf(entry, items, index), text: "" };
}
