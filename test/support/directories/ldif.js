/** A name as it is written inside a DN. */
export function rdnValue(name) {
  return name.replace(/[,+"\\<>;=]|^[ #]| $/g, (character) => `\\${character.charCodeAt(0).toString(16)}`);
}

/** One LDIF record. A value may be a list, and any text or bytes. */
export function ldif(dn, attributes) {
  const line = (name, value) =>
    /^[\w-]+$/.test(value) ? `${name}: ${value}\n` : `${name}:: ${Buffer.from(value).toString("base64")}\n`;
  const lines = Object.entries({ dn, ...attributes }).flatMap(([name, values]) =>
    [values].flat().map((value) => line(name, value)),
  );
  return `${lines.join("")}\n`;
}
