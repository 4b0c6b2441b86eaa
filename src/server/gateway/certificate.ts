import { createPrivateKey, X509Certificate } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createServer, type Server, type ServerOptions } from "node:https";
import { createSecureContext } from "node:tls";
import type { Reason } from "../../base/answer.js";
import { failure, ShiroError, systemCode } from "../../base/errors.js";
import { fileError } from "../../base/files.js";

/** The text of a certificate chain and of its private key, or the names of their files. */
export interface KeyPair {
  readonly cert: string;
  readonly key: string;
}

type CertificateEvent =
  | { readonly type: "certificate-reload"; readonly expires: string }
  | { readonly type: "certificate-failure"; readonly reasons: readonly Reason[] };

const POLL_MS = 500;
/** A connection that is still in its handshake would hold up a stop for this long. */
const HANDSHAKE_MS = 10_000;

/** The certificate in use. It compares what the files hold, so it does not matter how they are replaced. */
export class LiveCertificate {
  readonly #files: KeyPair;
  readonly #report: (event: CertificateEvent) => void;
  readonly #first: KeyPair;
  #server: Server | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** What the files held at the last look, and when they were last taken or refused. */
  #seen: string;
  #judged: string;
  #looking = Promise.resolve();

  private constructor(files: KeyPair, pair: KeyPair, report: (event: CertificateEvent) => void) {
    this.#files = files;
    this.#first = pair;
    this.#report = report;
    this.#seen = JSON.stringify(pair);
    this.#judged = this.#seen;
  }

  static async open(files: KeyPair, report: (event: CertificateEvent) => void): Promise<LiveCertificate> {
    const pair = await readPair(files);
    checkPair(pair, files);
    return new LiveCertificate(files, pair, report);
  }

  /** Makes an https server that takes on each new pair that is sound. Open connections keep the old one. */
  createServer(options: ServerOptions): Server {
    this.#server = createServer({ ...options, ...this.#first, handshakeTimeout: HANDSHAKE_MS });
    this.#timer = setInterval(() => this.#lookNext(false), POLL_MS).unref();
    return this.#server;
  }

  /** Reads the files now, and reports the outcome even if they have not changed. */
  reload(): void {
    this.#lookNext(true);
  }

  close(): void {
    clearInterval(this.#timer);
  }

  #lookNext(isForced: boolean): void {
    this.#looking = this.#looking.then(() => this.#look(isForced));
  }

  async #look(isForced: boolean): Promise<void> {
    const found = await readPair(this.#files).catch((error: Error) => error);
    const content = found instanceof Error ? found.message : JSON.stringify(found);
    // A renewal writes two files, and a chain may be cut between two certificates, so wait until two looks agree.
    const isSettled = content === this.#seen;
    this.#seen = content;
    if (!isForced && (!isSettled || content === this.#judged)) return;
    this.#judged = content;
    try {
      if (found instanceof Error) throw found;
      const { validTo } = checkPair(found, this.#files);
      this.#server?.setSecureContext(found);
      this.#report({ type: "certificate-reload", expires: new Date(validTo).toISOString() });
    } catch (error) {
      const { reasons } = error instanceof ShiroError ? error : unusable(error, this.#files.cert);
      this.#report({ type: "certificate-failure", reasons });
    }
  }
}

async function readPair({ cert, key }: KeyPair): Promise<KeyPair> {
  const read = (file: string) => readFile(file, "utf8").catch((error) => Promise.reject(fileError(error, file)));
  return { cert: await read(cert), key: await read(key) };
}

/** Returns the server's own certificate. */
function checkPair(pair: KeyPair, files: KeyPair): X509Certificate {
  for (const part of ["cert", "key"] as const) {
    if (/\0|-----\r[^\n]/.test(pair[part]))
      throw refusal(
        "the file is binary, is UTF-16, or has no line feeds",
        files[part],
        "Save it as PEM in plain ASCII",
      );
  }
  const [leaf, key] = [attempt(() => new X509Certificate(pair.cert)), attempt(() => createPrivateKey(pair.key))];
  // OpenSSL ignores a block that is cut within its first line.
  const isCut = /^-/m.test(pair.cert.split(/^-----END .*-----/m).at(-1) ?? "");
  if (!leaf || isCut)
    throw refusal(
      "this is not a whole certificate in PEM",
      files.cert,
      "Give --tls-cert the chain, the server's own certificate first",
    );
  if (!key)
    throw refusal("this is not a whole private key in PEM", files.key, "Give --tls-key one that has no passphrase");
  // OpenSSL itself accepts a key of another type than the certificate's, and then fails every handshake.
  if (!leaf.checkPrivateKey(key))
    throw refusal(
      `this is not the key of the first certificate in ${files.cert}`,
      files.key,
      "Use the key that it was issued for",
    );
  try {
    createSecureContext(pair);
  } catch (error) {
    throw unusable(error, files.cert);
  }
  return leaf;
}

function attempt<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch {
    return undefined;
  }
}

function unusable(error: unknown, file: string): ShiroError {
  const message = `OpenSSL refuses this certificate (${systemCode(error) ?? "no reason given"})`;
  return refusal(message, file, "Check that the chain is whole, and its key strong enough");
}

function refusal(message: string, file: string, remedy: string): ShiroError {
  return failure("ERR_SHIRO_INPUT", "bad-certificate", message, { file }, remedy);
}
