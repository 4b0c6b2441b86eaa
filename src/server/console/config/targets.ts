import type { EditTarget } from "../../../manage/edit/target.js";
import { versionIn } from "../../../review/questions/policy.js";
import { DEFAULT_APPLICATION } from "../../../sources/database/schema.js";
import { isDatabase } from "../../../sources/database/sqlite.js";
import { splitKey } from "../../../sources/embedded/names.js";
import type { Setup } from "./jobs.js";

/** What an edit goes to: the config, or the one that `--realm` names. */
export type Part = "config" | "realm";

/** A dry run on one of the two. Only a database has applications to choose from. */
export function targetOf({ config, options }: Setup, part: Part, application = options.application): EditTarget {
  const { env = process.env, product, encoding, realm = config } = options;
  const isChosen = part === "config" && application !== DEFAULT_APPLICATION && isDatabase(splitKey(config).file);
  return {
    file: part === "realm" ? realm : config,
    env,
    product,
    encoding,
    application: isChosen ? application : undefined,
    version: versionIn(options),
    dryRun: true,
  };
}
