// Opens the socket to one server, and says in plain words why that failed.

import { once } from "node:events";
import { connect, isIP, type Socket } from "node:net";
import {
  checkServerIdentity,
  connect as connectTls,
  createSecureContext,
  type PeerCertificate,
  rootCertificates,
  type SecureContext,
  type TLSSocket,
} from "node:tls";
import { type Reason, reason } from "../../base/answer.js";
import { systemCode } from "../../base/errors.js";
import { withTimeout } from "../../base/timeout.js";
import type { StepListener } from "../../engine/config/account-server.js";
import { outage, passed } from "./steps.js";
import type { DirectoryUrl } from "./urls.js";

const UNREACHABLE: Readonly<Record<string, string>> = {
  ECONNREFUSED: "nothing listens on that port",
  ENOTFOUND: "the host name is not known",
  EAI_AGAIN: "the host name cannot be looked up",
  EHOSTUNREACH: "there is no route to the host",
  ENETUNREACH: "there is no route to the host",
};

/** The usual authorities and a private one. Java too trusts every certificate in its store, whether or not that is a root. */
export function trusting(authority: string | undefined): SecureContext {
  return createSecureContext(authority ? { ca: [...rootCertificates, authority], allowPartialTrustChain: true } : {});
}

export async function openSocket(
  url: DirectoryUrl,
  timeoutMs: number,
  trust: SecureContext | undefined,
  onStep: StepListener,
): Promise<Socket> {
  const plain = connect({ host: url.host, port: url.port, noDelay: true, keepAlive: true }).on("error", () => {});
  try {
    await withTimeout(once(plain, "connect"), timeoutMs);
  } catch (error) {
    plain.destroy();
    const code = systemCode(error);
    const why = code ? (UNREACHABLE[code] ?? code) : `no answer in ${timeoutMs / 1000} s`;
    const remedy = "Check the address and that the server is running. For a tunnel, use [addresses] in .shirorc";
    throw outage(reason("connection", `cannot connect to ${url.shown}: ${why}`, url.at, remedy));
  }
  onStep(passed("connection", `connected to ${url.shown}`, url.at));
  if (!url.usesTls) return plain;

  const secure = startTls(plain, url, trust).on("error", () => {});
  try {
    await withTimeout(once(secure, "secureConnect"), timeoutMs);
  } catch (error) {
    secure.destroy();
    throw outage(tlsProblem(error, url));
  }
  onStep(passed("tls", `${secure.getProtocol()}, with a trusted certificate for ${url.certifiedHost}`, url.at));
  return secure;
}

function startTls(socket: Socket, { certifiedHost }: DirectoryUrl, trust: SecureContext | undefined): TLSSocket {
  return connectTls({
    socket,
    ...(isIP(certifiedHost) ? {} : { servername: certifiedHost }),
    secureContext: trust,
    // Spelt out, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn the check off.
    rejectUnauthorized: true,
    checkServerIdentity: (_, certificate) => checkServerIdentity(certifiedHost, certificate),
  });
}

function tlsProblem(error: unknown, { shown, certifiedHost, at }: DirectoryUrl): Reason {
  const code = systemCode(error) ?? "no answer";
  const problem = (message: string, remedy: string) => reason("tls", message, at, remedy);
  if (code === "ERR_TLS_CERT_ALTNAME_INVALID") {
    const { cert } = error as { readonly cert?: Partial<PeerCertificate> };
    const names = cert?.subjectaltname?.replace(/DNS:|IP Address:/g, "") ?? cert?.subject?.CN;
    const message = `the certificate of ${shown} is not for ${certifiedHost}${names ? `, but for ${names}` : ""}`;
    return problem(message, "Use a host name that the certificate has, or issue one for this name");
  }
  if (code === "CERT_HAS_EXPIRED") return problem(`the certificate of ${shown} has expired`, "Renew it");
  if (code === "CERT_NOT_YET_VALID") return problem(`the certificate of ${shown} is not valid yet`, "Check the clocks");
  if (/CERT|UNABLE_TO|INVALID_(CA|PURPOSE)/.test(code) && !code.startsWith("ERR_")) {
    const remedy =
      "Name its authority in .shirorc: [servers] ca = FILE. The application needs it in Java's trust store";
    return problem(`the certificate of ${shown} is not signed by an authority that we trust (${code})`, remedy);
  }
  const remedy =
    "Check that the port speaks TLS 1.2 or later: ldaps:// goes with 636 or 3269, and ldap:// with 389 or 3268";
  return problem(`the TLS handshake with ${shown} failed (${code})`, remedy);
}
