import { types } from "node:util";
import { badArgument, failure, unauthenticated } from "../../base/errors.js";
import { currentSubject } from "./current.js";
import type { SessionSubject } from "./subject.js";

/** Wraps a function so that it first checks the current Subject. It is also a standard decorator for methods. */
export type Guard = <This, Args extends unknown[], Result>(
  target: (this: This, ...args: Args) => Result,
  context?: ClassMethodDecoratorContext | ClassGetterDecoratorContext | ClassSetterDecoratorContext,
) => (this: This, ...args: Args) => Result;

function guard(check: (subject: SessionSubject) => void): Guard {
  return <This, Args extends unknown[], Result>(
    target: (this: This, ...args: Args) => Result,
    context?: { readonly kind: string },
  ) => {
    // On a class or a field, or as a legacy decorator, a guard would silently check nothing.
    if (typeof target !== "function" || (context !== undefined && !/^(method|getter|setter)$/.test(context.kind))) {
      throw badArgument(
        "a guard goes on a function or a method",
        "Decorate each method, and leave experimentalDecorators off",
      );
    }
    const call = function (this: This, ...args: Args): Result {
      check(currentSubject());
      return target.apply(this, args);
    };
    if (!types.isAsyncFunction(target)) return call;
    return async function (this: This, ...args: Args) {
      return call.apply(this, args);
    } as typeof call;
  };
}

export const requiresAuthentication = guard((subject) => {
  if (!subject.isAuthenticated) throw unauthenticated("this needs a login");
});

/** Logged in or remembered. */
export const requiresUser = guard((subject) => {
  if (!subject.isUser) throw unauthenticated("this needs a user");
});

export const requiresGuest = guard((subject) => {
  if (subject.isUser) throw failure("ERR_SHIRO_UNAUTHORIZED", "not-guest", "this is only for guests");
});

export function requiresRoles(roles: string | readonly string[], need: "all" | "any" = "all"): Guard {
  return holding(
    roles,
    need,
    (subject, role) => subject.hasRole(role),
    (subject, role) => subject.checkRole(role),
  );
}

export function requiresPermissions(permissions: string | readonly string[], need: "all" | "any" = "all"): Guard {
  return holding(
    permissions,
    need,
    (subject, one) => subject.isPermitted(one),
    (subject, one) => subject.checkPermission(one),
  );
}

function holding(
  given: string | readonly string[],
  need: "all" | "any",
  holds: (subject: SessionSubject, name: string) => boolean,
  check: (subject: SessionSubject, name: string) => void,
): Guard {
  const names = [given].flat();
  if (names.length === 0 || names.some((name) => typeof name !== "string") || (need !== "all" && need !== "any")) {
    throw badArgument(
      "a guard takes a name or an array of them, and then all or any",
      'Write requiresRoles(["a", "b"], "any")',
    );
  }
  return guard((subject) => {
    if (need === "all" || !names.some((name) => holds(subject, name))) for (const name of names) check(subject, name);
  });
}
