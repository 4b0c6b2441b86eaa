import { AsyncLocalStorage } from "node:async_hooks";
import { unauthenticated } from "../../base/errors.js";
import type { SessionSubject } from "./subject.js";

const storage = new AsyncLocalStorage<SessionSubject>();

export function withSubject<T>(subject: SessionSubject, work: () => T): T {
  return storage.run(subject, work);
}

/** The Subject of the request being handled, or of the enclosing `execute`. Throws `ERR_SHIRO_UNAUTHENTICATED` outside both. */
export function currentSubject(): SessionSubject {
  const subject = storage.getStore();
  if (!subject)
    throw unauthenticated("there is no current Subject: this runs outside the middleware and subject.execute");
  return subject;
}
