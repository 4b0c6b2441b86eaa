// Gathers all that a report shows.

import { Doubt, describe, ifKnown, type Reason, where } from "../../base/answer.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { listRealms, listRules, unseenAccounts } from "../../engine/subjects/inventory.js";
import { nameOfConfig } from "../../sources/database/names.js";
import type { Source } from "../../sources/source.js";
import { checkFile, checkSource } from "../lint/check-file.js";
import { fetchEveryoneOrFail } from "../proof/fetch-everyone.js";
import { Survey } from "../proof/survey.js";
import { commandOn } from "../questions/command-line.js";
import type { ReviewOptions } from "../questions/options.js";
import { otherPossibleVersions } from "../questions/policy.js";
import type { About, ReportData } from "./data.js";
import { groupFindings, withFindings } from "./findings.js";
import { groupsAndRoles } from "./groups.js";
import { rowsOf } from "./matrix.js";
import { peopleOf } from "./people.js";
import { LEFT_OUT, type Redaction } from "./redaction.js";
import { packModel, type UrlModel } from "./url-model.js";

const SKIPPED = ["not-read", "endpoints-not-read", "unread-config", "unreadable-file"];

/** `source` and `engine` are those of the config `name`, as it is read with `options`. */
export async function reportOf(
  name: string,
  options: ReviewOptions,
  source: Source,
  engine: Engine,
): Promise<ReportData> {
  await fetchEveryoneOrFail(engine);
  // Reading a project a second time would take seconds. A file is read again, since the checks need its text.
  const checked = await (source.project ? checkSource(name, source, "", options) : checkFile(name, options));
  // The checks never connect, so they take a realm on a server for one that nobody can see.
  const unchecked = checked.unknown.filter(
    (item) => !engine.serverRealms.some(({ at }) => item.code === "unknown-realm" && where(at) === where(item)),
  );
  const survey = new Survey(engine);
  const people = peopleOf(survey);
  const { columns, users, doubts } = people;
  const matrix = { columns, users, doubts, rows: withFindings(rowsOf(survey, people), checked.findings) };
  return {
    about: about(name, options, source, engine),
    ...matrix,
    ...groupsAndRoles(engine, matrix),
    findings: groupFindings(checked.findings, users.length),
    unknown: distinct([...unseenAccounts(engine), ...listRules(engine).unknown, ...unchecked]),
    rolesAsWritten: people.rolesAsWritten,
    model: packModel(modelOf(survey, people.redaction)),
  };
}

function distinct(reasons: readonly Reason[]): Reason[] {
  return [...new Map(reasons.map((item) => [describe(item), item])).values()];
}

function about(name: string, options: ReviewOptions, { rc, realm, project }: Source, engine: Engine): About {
  const { file, traits, application, urls, warnings } = engine.config;
  const config = project ? name : file;
  const files = [
    config,
    file,
    realm?.document.file,
    rc.file,
    ...engine.activeRealms.map((one) => (one.kind === "text" ? one.resource : undefined)),
    ...engine.activeRealms.map((one) => (one.kind === "database" ? one.database : undefined)),
    ...engine.serverRealms.map(({ address }) => address),
    ...(ifKnown(urls)?.rules ?? []).map(({ at }) => at?.file),
  ];
  return {
    date: new Date().toISOString(),
    config,
    files: [...new Set(files.flatMap((one) => one || []))],
    product: rc.product && `${rc.product.title} ${rc.product.release}`,
    release: traits.release,
    isReleaseAssumed: options.shiro === undefined && otherPossibleVersions(rc).length > 0,
    application: application?.name ?? options.application,
    contextPath: ifKnown(application?.contextPath) || undefined,
    realms: listRealms(engine).realms.flatMap((one) =>
      one.active === false ? [] : { name: one.name, class: one.class, users: one.users },
    ),
    skipped: warnings.filter(({ code }) => SKIPPED.includes(code)),
    hasUnseenUsers: unseenAccounts(engine).length > 0,
    command: commandOn(nameOfConfig(name), options, ["check-url", ...(options.connect ? ["--connect"] : [])]),
  };
}

function modelOf(survey: Survey, redaction: Redaction): UrlModel {
  const { engine } = survey;
  const { file, traits, storesSubjects, urls, requestsElsewhere, application, contextPaths, authorizing } =
    engine.config;
  const config = { file, traits, storesSubjects, urls, requestsElsewhere, application, contextPaths };
  if (authorizing instanceof Doubt) return { config, realms: authorizing };
  const shown = survey.roles().roster.names.filter((role) => !redaction.hidesGrantsOf(role));
  const realms = authorizing.map((realm) => {
    const unseen = { grantsKeepCase: LEFT_OUT, questionsKeepCase: LEFT_OUT };
    if (realm.kind === "opaque") return { resolvers: unseen, grants: [] };
    const { patterns, ...resolvers } = realm.resolvers;
    return {
      // The page does not have the code with which a product expands wildcards.
      resolvers: patterns ? { ...resolvers, ...unseen } : resolvers,
      grants: shown.map((role) => [role, engine.store(realm).grantsOf(role)] as const),
    };
  });
  return { config, realms };
}
