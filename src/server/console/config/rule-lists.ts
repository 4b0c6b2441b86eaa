// The rules of an application, each with the findings of `validate` that are on its line.

import { Doubt, type Position, positionOf } from "../../../base/answer.js";
import { badArgument } from "../../../base/errors.js";
import { isFolder } from "../../../base/files.js";
import { showChain } from "../../../engine/config/stray-lines.js";
import { rehearseEdit, runOperation } from "../../../manage/edit/apply.js";
import { bystandersOf } from "../../../manage/edit/effects.js";
import { checkFile, checkSource } from "../../../review/lint/check-file.js";
import type { Finding } from "../../../review/lint/finding.js";
import type { LintResult } from "../../../review/lint/lint.js";
import { sourceNamed } from "../../../review/questions/policy.js";
import { DEFAULT_APPLICATION } from "../../../sources/database/schema.js";
import { isDatabase } from "../../../sources/database/sqlite.js";
import { splitKey } from "../../../sources/embedded/names.js";
import type { Source } from "../../../sources/source.js";
import { listUpstreams } from "../../../sources/upstreams/list.js";
import type { Edit, FindingRow, Rules } from "../api.js";
import type { Viewer } from "../gate.js";
import type { Input, Output } from "../input.js";
import { findingRow } from "./finding-row.js";
import type { Setup } from "./jobs.js";
import { isAboutAccounts, type Plan, planOf } from "./operations.js";
import { targetOf } from "./targets.js";
import { upstreamRow } from "./upstream-row.js";

const MOST_OF_A_KIND = 100;
const CUT_NOTE: FindingRow = {
  rule: "many-findings",
  severity: "info",
  message: `only the first ${MOST_OF_A_KIND} findings of each kind are listed here`,
  remedy: "Run shiro-cli validate to check them all",
};
/** Checking the passwords of more users than this would keep the list waiting for seconds. */
const MOST_BYSTANDERS = 10_000;
const SAMPLE_NOTE: FindingRow = {
  rule: "many-accounts",
  severity: "info",
  message: "there are very many accounts, so only some of them were checked here",
  remedy: "Run shiro-cli validate to check them all",
};
/** The first tells whose password to guess, and the others do so by leaving that account out. A writer could reset it anyway. */
const ONLY_FOR_WRITERS = ["well-known-password", "clear-text-password", "weak-hash"];
/** Lint puts a finding that has no place at line 1, so the numbers of a database's rules need a column that differs. */
const RULE_COLUMN = 2;

export class RuleLists {
  readonly #setup: Setup;
  #revision = "";
  /** By application, without edits. */
  readonly #saved = new Map<string | undefined, Rules>();

  constructor(setup: Setup) {
    this.#setup = setup;
  }

  async list({ application, edits = [] }: Input<"rules">, revision: string, { level }: Viewer): Promise<Rules> {
    if (revision !== this.#revision) this.#saved.clear();
    this.#revision = revision;
    const rules = edits.length > 0 ? (await this.#after(edits, application)).rules : await this.#asSaved(application);
    const findings = rules.findings.filter(({ rule }) => level === "write" || !ONLY_FOR_WRITERS.includes(rule));
    return { ...rules, findings: firstOfEachKind(findings) };
  }

  async order({ application, edits }: Input<"order">): Promise<Output<"order">> {
    const { operation } = planOfRules(edits);
    let patterns: string[] = [];
    await rehearseEdit(targetOf(this.#setup, "config", application), async (draft, report) => {
      await operation(draft, report);
      patterns = [...draft.rules().keys()];
    });
    return { patterns };
  }

  async #asSaved(application: string | undefined): Promise<Rules> {
    const known = this.#saved.get(application);
    if (known) return known;
    // An edit that changes nothing fails for a config that cannot be edited or does not start, which is then checked whole.
    const quick = await this.#after([], application).catch(() => undefined);
    const rules = quick?.isSample ? quick.rules : await this.#checkedWhole(application);
    this.#saved.set(application, rules);
    return rules;
  }

  async #checkedWhole(application: string | undefined): Promise<Rules> {
    const { config, options } = this.#setup;
    const ofProject = isFolder(config) && application !== DEFAULT_APPLICATION ? application : undefined;
    const chosen = { ...options, application: ofProject ?? targetOf(this.#setup, "config", application).application };
    return rulesIn(
      isDatabase(splitKey(config).file)
        ? await checkSource(config, numbered(await sourceNamed(config, chosen)), "", chosen)
        : await checkFile(config, chosen),
    );
  }

  /** Of very many users, one stands for all who have the same roles, which changes no finding about a rule. */
  async #after(edits: readonly Edit[], application: string | undefined): Promise<{ rules: Rules; isSample: boolean }> {
    const target = targetOf(this.#setup, "config", application);
    const whole = (await runOperation(target, planOfRules(edits).operation)).states()[1];
    const bystanders = bystandersOf(whole, new Set());
    const isSample = bystanders.size > MOST_BYSTANDERS;
    const after = isSample ? whole.withoutUsers(bystanders) : whole;
    const source = numbered(after.source(target.application ?? DEFAULT_APPLICATION));
    const options = { ...this.#setup.options, application: target.application };
    const rules = rulesIn(await checkSource(target.file, source, after.text, options));
    return { rules: isSample ? { ...rules, findings: [SAMPLE_NOTE, ...rules.findings] } : rules, isSample };
  }
}

/** A finding for each user must not crowd out those of other kinds. */
function firstOfEachKind(findings: readonly FindingRow[]): FindingRow[] {
  const counts = new Map<string, number>();
  const kept = findings.filter(({ rule }) => {
    const count = (counts.get(rule) ?? 0) + 1;
    counts.set(rule, count);
    return count <= MOST_OF_A_KIND;
  });
  return kept.length < findings.length ? [...kept, CUT_NOTE] : kept;
}

function planOfRules(edits: readonly Edit[]): Plan {
  if (edits.some(isAboutAccounts)) throw badArgument("rules.edits must be edits of rules and upstreams");
  return planOf(edits, true);
}

/** A database has no lines, so each of its rules gets its number as one. */
function numbered(source: Source): Source {
  const { document } = source;
  const urls = document.sections.get("urls");
  if (!source.isDatabase || !urls) return source;
  const place = (index: number) => ({ line: index + 1, column: RULE_COLUMN, valueColumn: RULE_COLUMN });
  const entries = new Map([...urls.entries].map(([key, entry], index) => [key, { ...entry, ...place(index) }]));
  return {
    ...source,
    document: { ...document, sections: new Map(document.sections).set("urls", { ...urls, entries }) },
  };
}

function rulesIn({ file: { source, config }, findings, unknown }: LintResult): Rules {
  const { document, embedded } = source;
  const entries = [...(document.sections.get("urls")?.entries.values() ?? [])];
  const written =
    document.spring && !(config.urls instanceof Doubt)
      ? config.urls.rules.flatMap(({ pattern, chain, at }) => (at ? { pattern, chain, lines: [at] } : []))
      : entries.map((entry) => ({
          pattern: entry.key,
          chain: showChain(entry.key, entry.value),
          lines: [entry, ...(entry.folds ?? [])],
        }));

  const byLine = new Map<string, FindingRow[]>();
  const rules = written.map(({ pattern, chain, lines }) => {
    const [at, found]: [Position, FindingRow[]] = [lines[0] as Position, []];
    for (const { line } of lines) byLine.set(`${at.file}:${line}`, found);
    const place = source.isDatabase ? { file: at.file } : positionOf(embedded?.place(at) ?? at);
    return { pattern, chain, findings: found, ...place };
  });
  const others: FindingRow[] = [];
  const listFor = ({ file, line, column }: Finding) =>
    source.isDatabase && column < RULE_COLUMN ? undefined : byLine.get(`${file}:${line}`);
  for (const finding of findings) (listFor(finding.inner ?? finding) ?? others).push(findingRow(finding));
  const rank = ({ severity }: FindingRow) => ["error", "warning", "info"].indexOf(severity);
  return {
    rules,
    findings: others.sort((a, b) => rank(a) - rank(b)),
    upstreams: listUpstreams(source).map(upstreamRow),
    unknown,
  };
}
