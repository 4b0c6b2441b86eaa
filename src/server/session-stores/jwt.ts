import { badArgument } from "../../base/errors.js";
import { requireNow } from "../../base/lazy.js";
import { isToken } from "./tokens.js";

/** How a session token is handed to clients. */
export interface Envelope {
  seal(token: string, user: string | null, expiresAt: number): Promise<string>;
  /** The token inside, if it is one of ours. */
  open(text: string): string | undefined | Promise<string | undefined>;
}

export const PLAIN: Envelope = {
  seal: async (token) => token,
  open: (text) => (isToken(text) ? text : undefined),
};

const ALGORITHM = "HS256";
export const JWT_ISSUER = "shiro-cli";
const KEY_BYTES = 32;

/** A signed JWT whose `jti` names the session. The session must still be live, so a logout revokes it. */
export async function jwtEnvelope(secret: string): Promise<Envelope> {
  if (Buffer.byteLength(secret) < KEY_BYTES) {
    throw badArgument(
      `the key for JWTs needs at least ${KEY_BYTES} bytes`,
      "Set SHIRO_JWT_KEY, such as to the output of openssl rand -base64 32",
    );
  }
  const { SignJWT, jwtVerify } = requireNow("jose") as typeof import("jose");
  const key = await crypto.subtle.importKey("raw", Buffer.from(secret), { name: "HMAC", hash: "SHA-256" }, false, [
    "sign",
    "verify",
  ]);
  return {
    seal: (token, user, expiresAt) =>
      new SignJWT({ sub: user ?? undefined })
        .setProtectedHeader({ alg: ALGORITHM, typ: "JWT" })
        .setIssuer(JWT_ISSUER)
        .setJti(token)
        .setIssuedAt()
        .setExpirationTime(Math.ceil(expiresAt / 1000))
        .sign(key),
    async open(text) {
      const verified = await jwtVerify(text, key, {
        algorithms: [ALGORITHM],
        issuer: JWT_ISSUER,
        requiredClaims: ["exp"],
      }).catch(() => undefined);
      return PLAIN.open(verified?.payload.jti ?? "");
    },
  };
}
