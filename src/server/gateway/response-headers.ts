// The headers of an upstream's response, as the client gets them.

import type { ServerResponse } from "node:http";
import type { SessionSettings } from "../../engine/config/session-settings.js";
import type { Client } from "../middleware/client.js";
import { isOurCookie } from "../middleware/cookies.js";
import { HOP_BY_HOP, namedIn } from "./headers.js";

export interface Rewriting {
  readonly settings: SessionSettings;
  readonly client: Client;
  readonly upstream: URL;
  /** Whether the gateway, and not the upstream, says which origins may read a response. */
  readonly ownsCors: boolean;
}

interface ClientHeaders {
  /** Names and values in turn. */
  headers: string[];
  /** Infinite if the upstream does not say. */
  length: number;
  isEventStream: boolean;
  upgrade: string | undefined;
}

/** The types of response that may be silent for any time between their parts. */
const EVENT_STREAM =
  /^(text\/event-stream|multipart\/x-mixed-replace|application\/((x-)?ndjson|jsonl|json-seq|stream\+json|grpc-web))/i;
/** The start of an absolute URL, which in `Refresh` follows a delay. */
const ORIGIN = /(?<=^|^\d+\s*[;,]\s*url\s*=\s*['"]?)(?:https?:)?\/\/[^/?#\\'"\s]+/i;
const LOOPBACK = /^(localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1?\])$/;

export function clientHeaders(raw: readonly Buffer[], rewriting: Rewriting): ClientHeaders {
  let headers: string[] = [];
  let perHop: readonly string[] = [];
  let length: string | undefined;
  let upgrade: string | undefined;
  let isEventStream = false;
  for (let i = 0; i < raw.length; i += 2) {
    const name = (raw[i] as Buffer).toString("latin1");
    const key = name.toLowerCase();
    let value = raw[i + 1]?.toString("latin1") ?? "";
    switch (key) {
      case "content-length":
        length = value;
        continue;
      case "connection":
        perHop = perHop.concat(namedIn(value));
        continue;
      case "upgrade":
        upgrade = value;
        continue;
      case "proxy-authenticate":
        continue;
      case "content-type":
        isEventStream = EVENT_STREAM.test(value);
        break;
      case "set-cookie":
        if (isOurCookie(value, rewriting.settings)) continue;
        break;
      case "access-control-allow-origin":
      case "access-control-allow-credentials":
        if (rewriting.ownsCors) continue;
        break;
      case "location":
      case "content-location":
      case "refresh":
        value = value.replace(ORIGIN, (origin) => publicOrigin(origin, rewriting));
        break;
      default:
        if (HOP_BY_HOP.has(key)) continue;
    }
    headers.push(name, value);
  }
  if (perHop.length > 0) headers = without(headers, perHop);
  // It goes last, because Node 20 decodes a Content-Disposition that follows it a second time, which can even produce a
  // line break.
  if (length !== undefined) headers.push("Content-Length", length);
  return { headers, length: Number(length ?? Number.POSITIVE_INFINITY), isEventStream, upgrade };
}

/** The origin that the client used, in place of one that names the upstream. */
function publicOrigin(origin: string, { upstream, client }: Rewriting): string {
  if (!URL.canParse(origin, upstream.href)) return origin;
  const named = new URL(origin, upstream);
  const portOf = ({ port, protocol }: URL) => port || protocol;
  const isSameHost =
    named.hostname === upstream.hostname || (LOOPBACK.test(named.hostname) && LOOPBACK.test(upstream.hostname));
  // nginx joins the host name that it was sent to the port that it listens on.
  const isOnItsPort =
    named.port !== "" &&
    named.protocol === upstream.protocol &&
    named.hostname === client.host.toLowerCase().replace(/:\d+$/, "");
  return (isSameHost || isOnItsPort) && portOf(named) === portOf(upstream)
    ? `${client.secure ? "https" : "http"}://${client.host}`
    : origin;
}

/** Of the headers that we have already set, cookies and `Vary` are added to. Any other replaces the upstream's. */
export function writeHead(response: ServerResponse, status: number, statusText: string, theirs: string[]): void {
  const text = /[^ -~]/.test(statusText) ? "" : statusText;
  const ours = response.getHeaderNames();
  if (ours.length === 0) return void response.writeHead(status, text, theirs);
  // Once any header is set, Node 20 keeps only the last of each name in a list.
  const kept = without(
    theirs,
    ours.filter((name) => name !== "set-cookie" && name !== "vary"),
  );
  for (let i = 0; i < kept.length; i += 2) response.appendHeader(kept[i] as string, kept[i + 1] as string);
  response.writeHead(status, text);
}

function without(headers: readonly string[], names: readonly string[]): string[] {
  return headers.filter((_, i) => !names.includes((headers[i - (i % 2)] as string).toLowerCase()));
}
