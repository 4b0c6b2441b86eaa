// Distinguished names, and the ways in which Java writes and reads them.

const MOST_STEPS = 16;

/** What Java's `Rdn.escapeValue` makes of a text. */
export function escapeDnValue(value: string): string {
  const start = value.search(/[^ \r]|$/);
  let end = value.length;
  while (end > start && " \r".includes(value.charAt(end - 1))) end--;
  return value.replace(/[,=+<>#;"\\ \r]/g, (character, at: number) =>
    " \r".includes(character) && at >= start && at < end ? character : `\\${character}`,
  );
}

/** Resolves `\,` and `\2c`, in a DN or in a filter. */
export function unescapedBytes(text: string): Buffer {
  const bytes = Buffer.from(text).toString("latin1");
  const plain = bytes.replace(/\\(?:([\da-f]{2})|(.)|$)/gis, (_, hex?: string, character = "") =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : character,
  );
  return Buffer.from(plain, "latin1");
}

/** One step of a DN, such as `uid=kim`, with its value unescaped. */
export interface Rdn {
  readonly attribute: string;
  readonly value: string;
}

/** The steps of a DN, from the entry up to the root. Undefined if the text is no DN. */
export function parseDn(dn: string): Rdn[] | undefined {
  const step = /\s*([\w.-]+)\s*=(?: *"((?:\\.|[^"\\])*)" *|((?:\\.|[^,;\\])*))(?:[,;](?!$)|$)/sy;
  const steps: Rdn[] = [];
  while (step.lastIndex < dn.length) {
    const [, attribute, quoted, bare = ""] = step.exec(dn) ?? [];
    if (attribute === undefined) return undefined;
    const value = quoted ?? /^ *((?: *(?:\\.|[^ \\]))*)/s.exec(bare)?.[1] ?? "";
    steps.push({ attribute, value: unescapedBytes(value).toString() });
  }
  return steps;
}

/** Drops what directories ignore when they compare names: letter case, Unicode forms, and extra or invisible spaces. */
export function foldName(name: string): string {
  const visible = name
    .normalize("NFKC")
    .replace(/\s+/g, " ")
    .replace(/[\p{Cc}\p{Default_Ignorable_Code_Point}]/gu, "");
  return visible.replaceAll("İ", "i").toLowerCase().replaceAll("ς", "σ").normalize("NFKC").replace(/ +/g, " ").trim();
}

/**
 * Whether a server may take the name for an account's in a way that no search of ours repeats. Samba ignores what follows a
 * NUL, and a domain controller reads a line break, `<SID=…>` and `{GUID}` as further ways to name an account.
 */
export function isUntraceable(name: string): boolean {
  return /\p{Cc}|^\s*(<|\{[\da-f-]{32,}\})/iu.test(name);
}

/** Whether the name of a bind is neither a DN nor qualified by a domain. */
export function lacksDomain(name: string): boolean {
  return !/[@\\=/]/.test(name);
}

/** A text that is equal for all spellings of one DN. */
export function foldDn(dn: string): string {
  const steps = parseDn(dn)?.map(({ attribute, value }) => `${attribute}=${escapeDnValue(foldName(value))}`);
  return steps?.join(",").toLowerCase() ?? foldName(dn);
}

/**
 * The DN that JNDI takes from a name that is given to it as text. It drops the quotes around the whole, and the backslash
 * before a slash, quote or backslash. Undefined where a slash makes it look for another naming system, which fails.
 */
export function dnOfJndiName(name: string): string | undefined {
  const quote = name.charAt(0);
  if (quote === '"' || quote === "'") {
    const inner = name.slice(1, -1);
    const isWhole = name.length > 1 && name.endsWith(quote) && !inner.replaceAll(`\\${quote}`, "").includes(quote);
    return isWhole ? inner.replaceAll(`\\${quote}`, quote) : undefined;
  }
  if (/\/|\\$/.test(name.replace(/\\[\\/"']/g, "_"))) return undefined;
  return name.replace(/\\([\\/"'])/g, "$1");
}

/** A DN that is relative to `base`, in full. */
export function below(base: string, dn: string): string {
  return base && dn ? `${dn},${base}` : base || dn;
}

/** What someone might type so that a realm arrives at this DN: one of its values, a run of its steps, or all of it. */
export function spellingsIn(dn: string): string[] {
  const steps = parseDn(dn)?.slice(0, MOST_STEPS) ?? [];
  const written = steps.map(({ attribute, value }) => `${attribute}=${escapeDnValue(value)}`);
  const runs = written.map((_, last) => written.slice(0, last + 1).join(","));
  const values = steps.flatMap(({ value }) => [value, escapeDnValue(value)]);
  return [...values, ...runs.map((run) => run.slice(run.indexOf("=") + 1)), ...runs];
}
