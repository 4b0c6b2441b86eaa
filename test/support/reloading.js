import { expect, onTestFinished } from "vitest";
import { servicesOf } from "../../src/server/enforcement/security.ts";
import { createSecurity } from "../../src/sessions.ts";
import { soon } from "./http.js";

/** Any config, watched for one test. A user's password is `NAME-secret`, and no failed login locks it. */
export async function enforced(config, options = {}) {
  const security = await createSecurity(config, { watch: true, retryLimit: 0, storeTimeout: 30_000, ...options });
  onTestFinished(() => security.close());
  const events = [];
  security.onEvent((event) => events.push(event));
  const loggedIn = async (user) => {
    const subject = await security.getSubject();
    await subject.login(user, `${user}-secret`);
    return subject;
  };
  return {
    security,
    events,
    loggedIn,
    policy: servicesOf(security).policy,
    /** `ok`, or why the login was refused. */
    attempt: (user) =>
      loggedIn(user).then(
        () => "ok",
        (error) => error.reasons[0].code,
      ),
    sees: (wanted) => soon(() => expect(events.map(({ type }) => type)).toContain(wanted)),
  };
}
