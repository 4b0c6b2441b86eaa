// A process that reads or edits the config for the console.

import { foreseen } from "../refusals.js";
import { FollowedConfig } from "./followed-config.js";
import type { Job, JobResult, Jobs, Setup } from "./jobs.js";
import type { OpenedConfig } from "./opened-config.js";
import { savedLevel } from "./own-access.js";
import { Proposals } from "./proposals.js";
import { RuleLists } from "./rule-lists.js";
import { runTrial } from "./trial.js";
import { inTurn } from "./turns.js";

function jobsFor(setup: Setup): Jobs {
  const config = new FollowedConfig(setup);
  const proposals = new Proposals(setup);
  const rules = new RuleLists(setup);
  const reading = <T>(read: (opened: OpenedConfig) => T | Promise<T>) =>
    inTurn(async () => read(await config.current()));
  return {
    state: () => reading((opened) => opened.state()),
    revision: () => reading(({ revision }) => revision),
    reopen: () => inTurn(async () => (await config.reopen()).revision),
    level: (user) => reading((opened) => savedLevel(opened, user)),
    users: (input) => reading(async (opened) => (await opened.accounts()).users(input)),
    user: ({ name }) => reading(async (opened) => (await opened.accounts()).user(name)),
    roles: (input) => reading(async (opened) => (await opened.accounts()).roles(input)),
    role: ({ name }) =>
      reading(async (opened) => ({ ...(await opened.accounts()).role(name), rules: opened.rulesAskingFor(name) })),
    try: (input) => reading((opened) => runTrial(opened, input)),
    rules: (input, revision, viewer) => inTurn(() => rules.list(input, revision, viewer)),
    order: (input) => inTurn(() => rules.order(input)),
    preview: (input, viewer) => proposals.preview(input, viewer),
    save: (input, viewer) => proposals.save(input, viewer),
  };
}

async function resultOf(jobs: Jobs, { id, name, args }: Job): Promise<JobResult> {
  try {
    return { id, value: await Reflect.apply(jobs[name], jobs, args) };
  } catch (error) {
    const { code, reasons } = foreseen(error);
    return { id, error: { code, reasons } };
  }
}

// A terminal signals every process, but the server decides when this one ends, so that no save goes unlogged.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => undefined);
process.on("disconnect", () => process.exit());
process.once("message", (setup: Setup) => {
  const jobs = jobsFor(setup);
  process.on("message", async (job: Job) => process.send?.(await resultOf(jobs, job), undefined, undefined, () => {}));
});
