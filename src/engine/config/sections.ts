import { type Doubt, doubt } from "../../base/answer.js";
import { probablyMeant } from "../../base/suggest.js";
import { markerOf } from "../credentials/disabled.js";
import type { IniDocument } from "../ini/document.js";
import type { Host } from "./context.js";

export const SECTIONS: ReadonlySet<string> = new Set(["main", "users", "roles", "urls", "filters"]);

const MOST_HEADERS = 100;

/** Whether a host skips a section that stock Shiro reads. The lines before the first header count as [main]. */
export function skipsSection(host: Host | undefined, section: string): boolean {
  const name = section || "main";
  return host?.sections !== undefined && SECTIONS.has(name) && !host.sections.includes(name);
}

/** A host that skips [urls] does not leave every path open: it has rules of its own. */
export function requestsOfHost(host: Host | undefined, file: string): Doubt | undefined {
  if (!host || !skipsSection(host, "urls")) return undefined;
  const message = `${host.title} does not read [urls]: its own code decides which requests need a login`;
  return doubt("unread-section", message, { file }, "Ask about a login, a role or a permission instead");
}

/** The names of the sections that are not Shiro's, and do not look like a slip for one of them. */
export function ownSections({ headers }: IniDocument): string[] {
  const names = new Set(headers.slice(0, MOST_HEADERS).map(({ name }) => name));
  return [...names].filter((name) => name.length > 3 && !SECTIONS.has(name) && !probablyMeant(name, SECTIONS));
}

/** The file without the sections that its host does not read, and with the users' lines as the host reads them. */
export function asHostReads(document: IniDocument, host: Host | undefined): IniDocument {
  if (!host?.sections) return document;
  const sections = new Map([...document.sections].filter(([name]) => !skipsSection(host, name)));
  const [users, { readUser }] = [sections.get("users"), host];
  if (users && readUser) {
    const entries = [...users.entries].map(([key, entry]) => {
      const marker = markerOf(entry.value);
      return [key, { ...entry, value: marker + readUser(entry.value.slice(marker.length)) }] as const;
    });
    sections.set("users", { ...users, entries: new Map(entries) });
  }
  return { ...document, sections };
}
