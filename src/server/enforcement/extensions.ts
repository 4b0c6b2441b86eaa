// What an application can supply in the place of the Java classes that its shiro.ini names.
import type { AuthenticationToken, SessionSubject } from "./subject.js";

type Awaitable<T> = T | Promise<T>;

export interface CustomRealm {
  /** Resolves to the user's name, or to undefined to refuse. */
  authenticate?(token: AuthenticationToken): Awaitable<string | undefined>;
  /** In its place: what the user has stored, for the matcher that [main] gives the realm. Sessions end when it changes. */
  storedPassword?(username: string): Awaitable<{ readonly password: string; readonly salt?: Uint8Array } | undefined>;
  /** Undefined for someone who has no account here. */
  authorize?(
    username: string,
  ): Awaitable<{ readonly roles?: readonly string[]; readonly permissions?: readonly string[] } | undefined>;
}

/** Only `true` accepts. */
export type CustomMatcher = (
  submitted: { readonly username: string; readonly password: string },
  stored: { readonly password: string; readonly salt?: Uint8Array | undefined },
) => Awaitable<boolean>;

export interface FilterContext {
  readonly method: string;
  /** Decoded, as it was matched. */
  readonly path: string;
  /** Those in brackets in the chain. */
  readonly args: readonly string[];
  readonly subject: SessionSubject;
  header(name: string): string | undefined;
  /** Logs in for this request alone. Resolves to whether that worked. */
  login(token: AuthenticationToken): Promise<boolean>;
}

/** Only `true` passes. `false` refuses as `roles` does, and an object gives the response. */
export type CustomFilter = (
  context: FilterContext,
) => Awaitable<boolean | { readonly status: number; readonly location?: string }>;

/** Is given what [main] sets on the bean, each time that the file is loaded. */
export type BeanFactory<T> = (properties: Readonly<Record<string, string>>) => T;

/** By class name or bean name. */
export interface Extensions {
  readonly realms?: Readonly<Record<string, BeanFactory<CustomRealm>>> | undefined;
  readonly matchers?: Readonly<Record<string, BeanFactory<CustomMatcher>>> | undefined;
  readonly filters?: Readonly<Record<string, BeanFactory<CustomFilter>>> | undefined;
}
