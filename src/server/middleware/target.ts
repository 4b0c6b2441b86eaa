// The application must receive the same path that was checked, however it would interpret an unusual one.
import { isUtf8 } from "node:buffer";
import type { Container } from "../../engine/config/versions.js";
import { type Refusal, receive } from "../../engine/urls/container.js";
import type { Paths, Request } from "../../engine/urls/request.js";

/** A path that may be judged. */
export interface Readings {
  /** Normalised and still encoded, as the application gets it. */
  readonly normal: string;
  /** With any `%2F` kept as part of its segment. */
  readonly paths: Paths;
  /** With each `%2F` read as a separator, if there is one. */
  readonly split?: Paths;
}

/** A path that has only one possible interpretation. */
const PLAIN = /^(?:\/[\w~!$&'()*+,=:@-][\w.~!$&'()*+,=:@-]*)*\/?$/;
/** An encoded semicolon, at which Shiro cuts the path and others do not; or a separator that is encoded twice. */
const AMBIGUOUS = /%3b|%25(25)*(2e|2f|3b|5c|00)/i;
const ENCODED_SLASH = /%2f/gi;
const DOT_SEGMENT = /\/\.\.?(\/|$)/;

/** The path is held to the servlet container's rules. The query is not, since no rule depends on it. */
export function readPath(request: Request, container: Container): Readings | Refusal {
  const { method, uri } = request;
  const received = (path: string) => receive({ method, uri: path, query: undefined }, container);
  // Encoded once more, a slash comes out of the container as the text `%2F`.
  const paths = received(request.allowsEncodedSlash ? uri.replace(ENCODED_SLASH, "%252F") : uri);
  if ("status" in paths) return paths;
  if (PLAIN.test(uri)) return { normal: uri, paths };
  const normal = normalPath(uri, paths.path);
  if (normal === undefined)
    return { status: 400, message: "the path has an encoded semicolon, a separator encoded twice, or is not UTF-8" };
  const separated = normal.replace(ENCODED_SLASH, "/");
  if (separated === normal) return { normal, paths };
  // Some applications would resolve it and others would not, which makes a third reading.
  if (DOT_SEGMENT.test(separated)) return { status: 400, message: "an encoded slash hides a . or .. segment" };
  const split = received(separated);
  return "status" in split ? split : { normal, paths, split };
}

/** Browsers leave many characters in a query unencoded, but never a space, a control character or `#`. */
export function isWellFormedQuery(query: string): boolean {
  return !/[^!"$-~\x80-\xff]/.test(query);
}

/** Whether every server reads the path in the same way. */
export function isPlainPath(path: string): boolean {
  return PLAIN.test(path);
}

/**
 * The path without parameters, dot segments, doubled slashes and needless escapes. Undefined if it must be refused. The
 * result must decode to `judged`, the path that Shiro matched.
 */
function normalPath(raw: string, judged: string): string | undefined {
  const byteOf = (escaped: string) => String.fromCharCode(Number.parseInt(escaped.slice(1), 16));
  const unescaped = raw
    .replace(/;[^/]*/g, "")
    .replace(/%../g, (escaped) => (/[\w.~-]/.test(byteOf(escaped)) ? byteOf(escaped) : escaped));
  if (AMBIGUOUS.test(raw) || AMBIGUOUS.test(unescaped)) return undefined;
  const segments: string[] = [];
  for (const piece of unescaped.split("/")) {
    if (piece === "..") segments.pop();
    else if (piece !== "" && piece !== ".") segments.push(piece);
  }
  const path = `/${segments.join("/")}${segments.length > 0 && judged.endsWith("/") ? "/" : ""}`;
  const bytes = Buffer.from(path.replace(ENCODED_SLASH, "%252F").replace(/%../g, byteOf), "latin1");
  return isUtf8(bytes) && bytes.toString() === judged ? path : undefined;
}

/** Whether it is a path on this origin, which a browser cannot take for another host. */
export function isLocal(url: string): boolean {
  return /^\/(?!\/)[!->@-[\]-~]*(\?[!-~]*)?$/.test(url);
}

export function withoutQuery(url: string): string {
  return url.replace(/\?.*/, "");
}
