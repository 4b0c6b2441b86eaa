import { known } from "../../base/errors.js";
import { getOrCreate } from "../../base/lazy.js";
import type { FilterConfig } from "../../engine/config/model.js";
import { written } from "../../engine/config/session-settings.js";
import type { Segmented } from "../../engine/urls/ant.js";
import { match, segment } from "../../engine/urls/ant.js";
import { Evaluator } from "../../engine/urls/evaluator.js";
import type { LoadedConfig } from "../enforcement/loaded-config.js";
import { maySendToLogin } from "../enforcement/request-doubts.js";

/** What the HTTP layer needs to know about one loaded config. */
export interface Site {
  /** For the check with letter case ignored. Absent when Shiro ignores it anyway. */
  readonly ignoringCase: Evaluator | undefined;
  readonly hasCapitals: boolean;
  readonly pages: readonly LoginPage[];
  /** Whether a Basic header may hold the password of one of our accounts. */
  readonly usesBasic: boolean;
}

export interface LoginPage {
  readonly pattern: Segmented;
  /** The filter whose settings the form follows. */
  readonly filter: FilterConfig;
  readonly fields: { readonly username: string; readonly password: string; readonly rememberMe: string };
  readonly successUrl: string;
}

const sites = new WeakMap<LoadedConfig, Site>();

export function siteOf(loaded: LoadedConfig): Site {
  return sites.get(loaded) ?? getOrCreate(sites, loaded, () => describeSite(loaded));
}

function describeSite({ engine, beans, bindings }: LoadedConfig): Site {
  const urls = known(engine.config.urls);
  const filters = [...new Set(urls.rules.flatMap(({ steps }) => steps.map((step) => step.filter)))];
  const sending = filters.filter(maySendToLogin);
  const pages = sending
    .toSorted(
      (a, b) =>
        Number(b.kind === "authc" || b.kind === "passThru") - Number(a.kind === "authc" || a.kind === "passThru"),
    )
    .flatMap((filter): LoginPage[] => {
      const url = known(filter.settings.loginUrl);
      if (!url?.startsWith("/")) return [];
      const setting = (name: string) => written(beans.get(filter.name), name) ?? written(beans.get("authc"), name);
      const fields = {
        username: setting("usernameParam") ?? "username",
        password: setting("passwordParam") ?? "password",
        rememberMe: setting("rememberMeParam") ?? "rememberMe",
      };
      return [
        {
          pattern: segment(url.replace(/[?#].*/, ""), urls.caseInsensitive),
          filter,
          fields,
          successUrl: setting("successUrl") ?? "/",
        },
      ];
    });
  return {
    ignoringCase: urls.caseInsensitive
      ? undefined
      : new Evaluator(engine, new Set(bindings.filters.keys()), { ...urls, caseInsensitive: true }),
    hasCapitals: urls.rules.some(({ pattern }) => pattern !== pattern.toLowerCase()),
    pages: [...new Map(pages.toReversed().map((page) => [JSON.stringify(page.pattern), page])).values()],
    usesBasic: filters.some(({ kind }) => kind === "authcBasic"),
  };
}

export function loginPageAt({ pages, ignoringCase }: Site, path: string): LoginPage | undefined {
  const segmented = pages.length > 0 ? segment(path, ignoringCase === undefined) : undefined;
  return segmented && pages.find(({ pattern }) => match(pattern, segmented));
}
