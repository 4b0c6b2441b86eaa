import { plural } from "../../../base/answer.js";
import { badArgument } from "../../../base/errors.js";
import { asHostReads } from "../../../engine/config/sections.js";
import type { IniDocument } from "../../../engine/ini/document.js";
import { type Snapshot, takeSnapshot } from "../../../manage/export/snapshot.js";
import { fetchEveryoneOrFail } from "../../../review/proof/fetch-everyone.js";
import { commandLine } from "../../../review/questions/command-line.js";
import type { Invocation } from "../../command.js";
import { checkOutput, type OutputOptions } from "../../output/deliver.js";
import { hashingProgress } from "../../output/progress.js";
import { configFile, openPolicy, refuseProject } from "../../policy.js";

export const KEEP_PASSWORDS = ["--keep-passwords", "leave clear-text passwords as they are"] as const;

/** Reads the config for an export to `file`, and warns of what cannot be carried over. */
export async function snapshotFor(
  file: string | undefined,
  invocation: Invocation<OutputOptions>,
  keepPasswords: boolean,
): Promise<Snapshot & { readonly document: IniDocument }> {
  const { options, io, print } = invocation;
  checkOutput(file, options.force ?? false, [configFile(invocation)]);
  refuseProject(configFile(invocation));
  const { policy, version } = await openPolicy(invocation);
  if (policy.source.document.spring)
    throw badArgument(
      "a Spring file cannot be exported",
      `First make a shiro.ini of it: ${commandLine(["import", configFile(invocation)], { ...options, realm: undefined })}`,
    );
  const engine = policy.engine(version);
  const databases = engine.config.realms.flatMap((realm) => (realm.kind === "database" ? [realm.database] : []));
  checkOutput(file, true, databases);
  await fetchEveryoneOrFail(engine);
  const progress = hashingProgress(io.stderr);
  const document = asHostReads(policy.source.document, policy.source.rc.host);
  const snapshot = await takeSnapshot(engine, { ...policy.source, document }, { keepPasswords, progress });
  const { product } = policy.source.rc;
  if (product)
    print.note(
      `what ${product.title} does in its own code is not exported. To ask the export as ${product.title}, pass --product ${product.name}`,
    );
  print.warnings(snapshot.notes, Number.POSITIVE_INFINITY);
  return { ...snapshot, document };
}

export function describeSnapshot({ users, roles, chains }: Snapshot): string {
  return `${plural(users.length, "user")}, ${plural(roles.size, "role")} and ${plural(chains.length, "rule")}`;
}
