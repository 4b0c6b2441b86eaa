import { doubt, type Position } from "../../base/answer.js";
import { known } from "../../base/errors.js";
import type { LoadContext } from "../../engine/config/context.js";
import { replacedAddress } from "../server-sections.js";

/** One of a directory's servers. */
export interface DirectoryUrl {
  readonly host: string;
  readonly port: number;
  readonly usesTls: boolean;
  /** The host that the application names, which the certificate must be for even when `host` is a tunnel. */
  readonly certifiedHost: string;
  /** The DN in the URL. Searches are relative to it, and binds are not. */
  readonly base: string;
  readonly shown: string;
  readonly at: Position | undefined;
}

interface UrlParts {
  readonly scheme: string | undefined;
  readonly host: string;
  readonly port: number | undefined;
  readonly base: string | undefined;
}

const URL_PARTS = /^(?:(ldaps?):\/\/)?(\[[\da-f:.]+\]|[\w.-]*)(?::(\d{0,5}))?(?:\/([^?#"<>\\^`{|}]*)(?:\?.*)?)?$/i;
const URL_FORM = "Write ldaps://host:port or ldap://host:port, with only a space between several";

export interface WrittenUrls {
  readonly text: string;
  readonly at: Position | undefined;
  /** The names of the beans by which [addresses] can replace all of them. */
  readonly beans: readonly string[];
  /** Whether `java.naming.security.protocol` is `ssl`, which turns TLS on for `ldap://` too. */
  readonly forcesTls: boolean;
}

/** The servers to try, in order. Throws `ERR_SHIRO_UNKNOWN` for a URL that we cannot follow. */
export function directoryUrls({ text, at, beans, forcesTls }: WrittenUrls, context: LoadContext): DirectoryUrl[] {
  const written = words(text);
  const forAll = known(replacedAddress([...beans, text], context));
  const urlOf = (own: UrlParts | undefined, other: UrlParts | undefined, place: Position | undefined): DirectoryUrl => {
    const used = other ?? own;
    if (!used) return known<never>(doubt("bad-ldap-url", "this is no LDAP URL, so every login fails", at, URL_FORM));
    if (used.host === "") {
      const remedy = `Name a server in .shirorc: [addresses] ${beans[0]} = ldaps://HOST`;
      return known<never>(
        doubt("unknown-value", "this URL has no host, so Java looks for servers in DNS", place, remedy),
      );
    }
    const usesTls = forcesTls || (used.scheme ?? own?.scheme) === "ldaps";
    if (own?.scheme === "ldaps" && !usesTls) {
      const message = "the application checks this server's certificate, and the new address would skip that";
      return known<never>(doubt("bad-ldap-url", message, place, "Write ldaps://, or only host:port"));
    }
    const port = used.port ?? (usesTls ? 636 : 389);
    return {
      host: withoutBrackets(used.host),
      port,
      usesTls,
      certifiedHost: withoutBrackets(own?.host || used.host),
      base: used.base || own?.base || "",
      shown: `${usesTls ? "ldaps" : "ldap"}://${used.host}:${port}`,
      at: place,
    };
  };
  return (forAll || written.length === 0 ? [written[0] ?? ""] : written).flatMap((url) => {
    const replaced = forAll ?? known(replacedAddress([url], context));
    if (!replaced) return urlOf(ownParts(url), undefined, at);
    const malformed = doubt("bad-ldap-url", "this is no address of a directory", replaced.at, URL_FORM);
    return words(replaced.value).map((other, index) => {
      const own = ownParts((forAll && written[index]) || url);
      return urlOf(own, partsOf(other) ?? known<UrlParts>(malformed), replaced.at);
    });
  });
}

function words(text: string): string[] {
  return text.split(" ").filter(Boolean);
}

function withoutBrackets(host: string): string {
  return host.replace(/^\[|\]$/g, "");
}

/** Only [addresses] may leave the scheme out. */
function ownParts(url: string): UrlParts | undefined {
  const parts = partsOf(url);
  return parts?.scheme ? parts : undefined;
}

function partsOf(url: string): UrlParts | undefined {
  const [, scheme, host, port, path] = URL_PARTS.exec(url) ?? [];
  if (host === undefined || Number(port) > 65535) return undefined;
  try {
    return {
      scheme: scheme?.toLowerCase(),
      host,
      port: Number(port) || undefined,
      base: path && decodeURIComponent(path),
    };
  } catch {
    return undefined;
  }
}
