import type { Bean } from "../../engine/config/bean.js";
import { propertyNames, STOCK_PREFIX } from "../../engine/config/catalogue.js";
import { libraryClass } from "../../engine/config/library-classes.js";
import type { Entry } from "../../engine/ini/entry.js";
import { splitTexts } from "../../engine/ini/list.js";

interface LoadedFile {
  readonly beans: ReadonlyMap<string, Bean>;
  entries(section: "users" | "roles" | "urls"): Entry[];
}

const CLASS_NAME = /^[a-z]\w*(\.\w+)+\.[A-Z][\w$]*$/;
const BEAN_CLASS = /(Realm|Filter|Matcher|Manager|Service|Resolver|Factory|Listener|DataSource|DAO|Strategy)$/;
/** Besides these, a name in camel case is taken for a property. */
const USUAL_PROPERTY = /^(url|URL|user|username|password|driver|host|port|database|domain|secret|key)$/;

/** The lines of [main] that are under another header. They may hold a secret in any part of their value. */
export function slippedMainLines(file: LoadedFile): Set<Entry> {
  const entries = (["users", "roles", "urls"] as const)
    .flatMap((section) => file.entries(section))
    .filter(({ key }) => /^[\w-]+(\.|$)/.test(key));
  const owners = new Set(entries.flatMap(({ key }) => (key.includes(".") ? key.split(".", 1) : [])));
  const definitions = entries.filter(
    ({ key, value }) =>
      CLASS_NAME.test(value) &&
      !key.includes(".") &&
      (value.startsWith(STOCK_PREFIX) || BEAN_CLASS.test(value) || libraryClass(value)?.type || owners.has(key)),
  );
  const defined = new Set(definitions.map(({ key }) => key));

  const setsProperty = ({ key, value }: Entry) => {
    const [name = "", property] = key.split(/[.[]/);
    if (property === undefined) return false;
    const bean = file.beans.get(name);
    const isCamelCase = /^[a-z]+[A-Z]/.test(property);
    if (/^\$[\w-]+$/.test(value) && (file.beans.has(value.slice(1)) || defined.has(value.slice(1)))) return true;
    if (name === "shiro") return propertyNames().has(property);
    if (!bean && !defined.has(name)) return isCamelCase && propertyNames().has(property) && !value.includes(",");
    // The filters' names are everyday words, and user.name may well be a user or a role.
    if (bean && !bean.open) return isCamelCase || (bean.has(property) && property !== "name");
    return isCamelCase || USUAL_PROPERTY.test(property);
  };

  const found = [...definitions, ...entries.filter(setsProperty)];
  if (found.length === 0) return new Set();
  const held = new Set(file.entries("users").flatMap(({ value }) => splitTexts(value).slice(1)));
  return new Set(found.filter(({ key }) => !held.has(key)));
}
