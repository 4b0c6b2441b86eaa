import type { ServerRealmFinder } from "../engine/config/context.js";
import { findDirectoryRealm } from "./directory/finder.js";

const FINDERS: readonly ServerRealmFinder[] = [findDirectoryRealm];

/** Asks the finder of each kind of server in turn. The first that knows the realm describes it. */
export const findServerRealm: ServerRealmFinder = (bean, base, context) => {
  for (const find of FINDERS) {
    const found = find(bean, base, context);
    if (found) return found;
  }
  return undefined;
};
