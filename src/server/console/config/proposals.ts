// Previews and saves. A save is the same edit as its preview, on the same revision, so the preview's effects are its own.

import { badArgument, ShiroError } from "../../../base/errors.js";
import { once } from "../../../base/lazy.js";
import { type EditResult, examineEdit, runOperation } from "../../../manage/edit/apply.js";
import { asEnforced, type EditTarget } from "../../../manage/edit/target.js";
import { sourceNamed } from "../../../review/questions/policy.js";
import { nameOfConfig } from "../../../sources/database/names.js";
import { DEFAULT_APPLICATION } from "../../../sources/database/schema.js";
import { findShirorc } from "../../../sources/shirorc/shirorc.js";
import { accessChanges } from "../access-changes.js";
import type { Preview, Proposal } from "../api.js";
import type { SavedChange } from "../audit.js";
import type { Viewer } from "../gate.js";
import type { Input } from "../input.js";
import { outdated } from "../refusals.js";
import { findingRow } from "./finding-row.js";
import type { Setup } from "./jobs.js";
import { isAboutAccounts, type Plan, planOf } from "./operations.js";
import { ownLoss } from "./own-access.js";
import { partFor, partOf, tagOf } from "./revision.js";
import { targetOf } from "./targets.js";
import { inTurn } from "./turns.js";

/** How much of each list a preview holds. */
const MOST_ITEMS = 200;
/** A preview is kept for its save, but not for long, because it may hold passwords. */
const KEPT_MS = 30 * 60_000;

interface Rehearsal {
  readonly target: EditTarget;
  readonly plan: Plan;
  readonly result: EditResult;
  readonly ownLoss: Preview["ownLoss"];
}

export class Proposals {
  readonly #setup: Setup;
  #last: { readonly tag: string; readonly rehearsal: Rehearsal } | undefined;
  readonly #expiry = setTimeout(() => {
    this.#last = undefined;
  }, KEPT_MS).unref();

  constructor(setup: Setup) {
    this.#setup = setup;
  }

  async preview(proposal: Proposal, viewer: Viewer): Promise<Preview> {
    const { result, ownLoss } = await inTurn(() => this.#rehearse(proposal, viewer));
    return {
      changes: { items: result.changes.slice(0, MOST_ITEMS), total: result.changes.length },
      gains: accessChanges(result.gains),
      losses: accessChanges(result.losses),
      findings: result.findings.slice(0, MOST_ITEMS).map(findingRow),
      warnings: result.warnings.slice(-MOST_ITEMS),
      unknown: result.unknown.slice(0, MOST_ITEMS),
      ownLoss,
    };
  }

  async save({ acceptsOwnLoss, ...proposal }: Input<"save">, viewer: Viewer): Promise<SavedChange> {
    const { target, plan, result, ownLoss } = await inTurn(() => this.#rehearse(proposal, viewer));
    if (ownLoss && !acceptsOwnLoss) throw new ShiroError("ERR_SHIRO_ARGUMENT", [ownLoss]);
    await plan.hash();
    await inTurn(() => runOperation({ ...target, dryRun: false }, plan.operation));
    this.#last = undefined;
    const count = (changes: EditResult["gains"]) => ({
      users: new Set(changes.flatMap(({ users }) => users)).size,
      changes: changes.length,
    });
    return {
      config: nameOfConfig(target.file),
      application: target.application,
      edits: [...new Set(proposal.edits.map((edit) => edit.do))],
      changes: result.changes.map(({ section, before, after }) => ({ section, before, after })),
      gains: count(result.gains),
      losses: count(result.losses),
      unknown: result.unknown.length,
    };
  }

  async #rehearse(proposal: Proposal, { user }: Viewer): Promise<Rehearsal> {
    const { options, key } = this.#setup;
    const tag = tagOf(key, JSON.stringify([proposal.revision, proposal.application, proposal.edits, user]));
    if (this.#last?.tag === tag) return this.#last.rehearsal;
    const target = await this.#targetFor(proposal);
    const plan = planOf(proposal.edits, (target.version ?? findShirorc(target.file).shiro) !== undefined);
    const edited = await runOperation(target, plan.operation);
    const states = once(edited.states);
    const result = await examineEdit(target, { ...edited, states });
    const application = (target.rules ? undefined : options.application) ?? DEFAULT_APPLICATION;
    const sources = () =>
      states().map((state) => ({ ...asEnforced(state.source(application), target), connect: options.connect }));
    const isAtRisk = user !== null && proposal.edits.some(isAboutAccounts);
    const loss = isAtRisk ? await ownLoss(user, sources(), edited.config.traits.major) : null;
    this.#last = { tag, rehearsal: { target, plan, result, ownLoss: loss } };
    this.#expiry.refresh();
    return this.#last.rehearsal;
  }

  async #targetFor({ revision, application, edits }: Proposal): Promise<EditTarget> {
    const { config, options, key } = this.#setup;
    const { realm } = options;
    const part = realm !== undefined && edits.some(isAboutAccounts) ? "realm" : "config";
    if (part === "realm" && !edits.every(isAboutAccounts))
      throw badArgument("the accounts and the rules are in different places", "Save their changes one after the other");
    const target = targetOf(this.#setup, part, application);
    const checkOriginal: EditTarget["checkOriginal"] = (content) => {
      if (partFor(key, target.file, content) !== partOf(revision, part)) throw outdated();
    };
    if (realm === undefined) return { ...target, checkOriginal };
    return part === "realm"
      ? { ...target, checkOriginal, rules: await sourceNamed(config, options) }
      : { ...target, checkOriginal, realm: await sourceNamed(realm, { ...options, application: undefined }) };
  }
}
