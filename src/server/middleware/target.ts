// The application must receive the same path that was checked, however it would interpret an unusual one.
import { isUtf8 } from "node:buffer";

/** A path that has only one possible interpretation. */
const PLAIN = /^(?:\/[\w~!$&'()*+,=:@-][\w.~!$&'()*+,=:@-]*)*\/?$/;
/** An encoded semicolon, at which Shiro cuts the path and others do not; or a separator that is encoded twice. */
const AMBIGUOUS = /%3b|%25(25)*(2e|2f|3b|5c|00)/i;

/**
 * The path without parameters, dot segments, doubled slashes and needless escapes. Undefined if it must be refused. The
 * result must decode to `judged`, the path that Shiro matched.
 */
export function normalPath(raw: string, judged: string): string | undefined {
  if (PLAIN.test(raw)) return raw;
  if (AMBIGUOUS.test(raw)) return undefined;
  const byteOf = (escaped: string) => String.fromCharCode(Number.parseInt(escaped.slice(1), 16));
  const unescaped = raw
    .replace(/;[^/]*/g, "")
    .replace(/%../g, (escaped) => (/[\w.~-]/.test(byteOf(escaped)) ? byteOf(escaped) : escaped));
  const segments: string[] = [];
  for (const piece of unescaped.split("/")) {
    if (piece === "..") segments.pop();
    else if (piece !== "" && piece !== ".") segments.push(piece);
  }
  const path = `/${segments.join("/")}${segments.length > 0 && judged.endsWith("/") ? "/" : ""}`;
  const bytes = Buffer.from(path.replace(/%../g, byteOf), "latin1");
  return isUtf8(bytes) && bytes.toString() === judged ? path : undefined;
}

/** Whether it is a path on this origin, which a browser cannot take for another host. */
export function isLocal(url: string): boolean {
  return /^\/(?![/\\])[!-[\]-~]*$/.test(url);
}
