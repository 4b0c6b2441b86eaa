import type { Reason } from "../../base/answer.js";
import { Doubt, ifKnown } from "../../base/answer.js";
import { badArgument } from "../../base/errors.js";
import type { AccountStore } from "../../engine/config/account-store.js";
import { Bean } from "../../engine/config/bean.js";
import type { Build } from "../../engine/config/build.js";
import type { RealmConfig } from "../../engine/config/model.js";
import { written } from "../../engine/config/session-settings.js";
import type { Realm } from "../../engine/realms/realm.js";
import { BoundRealm, checkWith } from "./bound-realm.js";
import type { BeanFactory, CustomFilter, CustomMatcher, Extensions } from "./extensions.js";
import { requestDoubts } from "./request-doubts.js";

/** The application's own realms, matchers and filters, bound to the beans of one config. */
export class Bindings {
  readonly filters = new Map<string, CustomFilter>();
  /** The parts that are still unknown after binding. If there are any, the config cannot be enforced. */
  readonly doubts: Reason[] = [];
  readonly #realms = new Map<RealmConfig, BoundRealm>();
  readonly #matchers = new Map<RealmConfig, CustomMatcher>();

  constructor(build: Build, { realms, matchers, filters }: Extensions) {
    const { config, beans } = build;
    const make = <T>(factories: Readonly<Record<string, BeanFactory<T>>> = {}, bean: unknown): T | undefined => {
      if (!(bean instanceof Bean)) return undefined;
      const name = [bean.name, bean.origin.className].find((key) => Object.hasOwn(factories, key));
      if (name === undefined) return undefined;
      const made = typeof factories[name] === "function" ? factories[name](propertiesOf(bean)) : undefined;
      if (!made || made instanceof Promise)
        throw badArgument(
          `what is supplied for ${name} must be a function that makes it at once`,
          "Write (properties) => …",
        );
      return made;
    };
    const note = (...values: unknown[]) =>
      this.doubts.push(...values.flatMap((value) => (value instanceof Doubt ? value.reason : [])));

    const { authenticating, authorizing, strategy, urls } = config;
    note(authenticating, authorizing, strategy.value, urls, ...requestDoubts(build));
    for (const realm of new Set([authenticating, authorizing].flatMap((list) => ifKnown(list) ?? []))) {
      const bean = beans.get(realm.name);
      const matcher =
        realm.matcher instanceof Doubt ? make(matchers, bean?.get("credentialsMatcher").value) : undefined;
      const own = realm.kind === "opaque" || realm.kind === "server" ? make(realms, bean) : undefined;
      if (matcher) this.#matchers.set(realm, matcher);
      else if (!own?.authenticate) note(realm.matcher);
      if (own) this.#realms.set(realm, new BoundRealm(realm, own, matcher));
      else note(...(realm.kind === "opaque" ? [realm.doubt] : Object.values(realm.resolvers)));
    }
    for (const filter of new Set(ifKnown(urls)?.rules.flatMap(({ steps }) => steps.map((step) => step.filter)))) {
      const bean = beans.get(filter.name);
      const own = filter.kind instanceof Doubt || bean?.origin.ofProduct ? make(filters, bean) : undefined;
      if (own) this.filters.set(filter.name, own);
      else note(filter.kind);
      note(...Object.values(filter.settings));
    }
  }

  get realms(): readonly BoundRealm[] {
    return [...this.#realms.values()];
  }

  /** Whether the application has supplied its own realm for this one. */
  replaces(config: RealmConfig): boolean {
    return this.#realms.has(config);
  }

  matcherOf(config: RealmConfig): CustomMatcher | undefined {
    return this.#matchers.get(config);
  }

  /** The `bind` callback for the `Engine` constructor. */
  readonly open = (config: RealmConfig, usual: Realm, store: () => AccountStore): Realm => {
    const matcher = this.#matchers.get(config);
    if (this.#realms.has(config) || !matcher) return this.#realms.get(config) ?? usual;
    return {
      ...usual,
      authenticate(token) {
        if (token.kind !== "password") return usual.authenticate(token);
        const account = store().account(token.user);
        // The realm throws for such an account before Shiro asks any matcher.
        return account?.defect ? usual.authenticate(token) : checkWith(matcher, token, account);
      },
    };
  };
}

function propertiesOf(bean: Bean): Record<string, string> {
  const texts = bean
    .propertiesSet()
    .flatMap((name) => (bean.get(name).value instanceof Bean ? [] : [[name, written(bean, name) ?? ""]]));
  return Object.fromEntries(texts);
}
