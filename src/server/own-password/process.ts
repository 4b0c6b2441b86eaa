// The process that stores one password, and ends.

import { type Reason, reason } from "../../base/answer.js";
import { ShiroError } from "../../base/errors.js";
import { storeOwnPassword } from "../../manage/edit/own-password.js";

export type Job = Parameters<typeof storeOwnPassword>;
/** Empty if the password was stored. */
export type Refusal = readonly Reason[];

process.once("message", async (job: Job) => {
  const refusal: Refusal = await storeOwnPassword(...job).then(
    () => [],
    // The message of an error that we did not foresee could quote the password.
    (error) => (error instanceof ShiroError ? error.reasons : [reason("unexpected", "unexpected failure")]),
  );
  process.send?.(refusal, () => process.exit());
});
