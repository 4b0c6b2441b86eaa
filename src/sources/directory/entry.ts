import type { SearchEntry } from "ldapts";

export class DirectoryEntry {
  /** In full, as the server spells it. */
  readonly dn: string;
  /** By their names as the server spells them. A part of a long list has a name such as `member;range=0-1499`. */
  readonly attributes = new Map<string, readonly string[]>();

  constructor({ name, attributes }: SearchEntry, keeps?: (attribute: string) => boolean) {
    this.dn = name;
    for (const { type, parsedBuffers } of attributes)
      if (keeps?.(type) ?? true) this.attributes.set(type, parsedBuffers.map(String));
  }

  /** The values of an attribute, whatever the letter case of its name. */
  values(attribute: string): readonly string[] {
    const wanted = attribute.toLowerCase();
    for (const [name, values] of this.attributes) if (name.toLowerCase() === wanted) return values;
    return [];
  }
}
