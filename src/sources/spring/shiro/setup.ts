// Starts the part of an application that configures Shiro, and collects what it has set up.

import { Diagnostics } from "../../../base/diagnostics.js";
import { Beans } from "../beans/container.js";
import { BeanDefinitions } from "../beans/definitions.js";
import { UnseenCode } from "../beans/unseen-code.js";
import { computedPut, FACTORY_SETTINGS, type Put, type SpringChains } from "../chains.js";
import type { JavaField } from "../java/declarations.js";
import { joined } from "../java/library/texts.js";
import { type JavaObject, textOf } from "../java/values.js";
import type { Offsets } from "../offsets.js";
import type { SpringProject } from "../project/project.js";
import type { Bypass } from "../security.js";
import { textAt } from "../text.js";
import { checkProperties, factoryDefinitions, searchFurther } from "./factories.js";
import { subclassRules } from "./factory-subclass.js";
import { filtersOf, type NamedFilter, springFilter } from "./filters.js";
import { mappingOf, registrationsOf } from "./mapping.js";
import { CHAINS, ShiroModel } from "./model.js";
import { withRebuilds } from "./rebuilds.js";
import { disorderOf, putsOf } from "./rules.js";
import { ManagerSettings } from "./settings.js";
import { starterFactory, starterOf } from "./starter.js";

const SECOND_FACTORY = {
  message: "there is a second set of chains, and we cannot tell which is in use",
  remedy: "Name the active profiles with --profile",
};
const MAY_BE_OFF = {
  message: "we cannot tell whether this configuration is active",
  remedy: "Name the active profiles with --profile, or set what its condition asks for",
};
const MAX_RUNS = 4;

export interface Setup {
  /** Where the factory is made, or else the first rule. */
  readonly start: number;
  readonly chains: SpringChains;
  readonly filters: readonly NamedFilter[];
  readonly bypasses: readonly Bypass[];
  readonly manager: ManagerSettings;
  readonly beans: Beans;
  readonly model: ShiroModel;
  readonly diagnostics: Diagnostics;
}

/** `isWhole` is false for one file of a project. Undefined if nothing configures Shiro's filter. */
export function setupOf(project: SpringProject, offsets: Offsets, isWhole: boolean): Setup | undefined {
  const definitions = new BeanDefinitions(project, offsets);
  const changedElsewhere = new Set<JavaField>();
  // Only after a run do we know which fields it relied on. If other code writes to some, it is run again without them.
  for (let run = 1; ; run++) {
    const beans = new Beans(project, definitions, offsets, changedElsewhere);
    const startup = new Startup(beans, isWhole);
    const setup = startup.run();
    const fields = startup.changedFields.filter((field) => !changedElsewhere.has(field));
    if (!setup || fields.length === 0 || run === MAX_RUNS) return setup;
    for (const field of fields) changedElsewhere.add(field);
  }
}

class Startup {
  changedFields: JavaField[] = [];
  readonly #beans: Beans;
  readonly #isWhole: boolean;
  readonly #diagnostics = new Diagnostics();
  readonly #model: ShiroModel;

  constructor(beans: Beans, isWhole: boolean) {
    this.#beans = beans;
    this.#isWhole = isWhole;
    this.#model = new ShiroModel(beans, this.#diagnostics, isWhole);
  }

  run(): Setup | undefined {
    const [beans, model, diagnostics] = [this.#beans, this.#model, this.#diagnostics];
    const { machine, project } = beans;
    const starter = starterOf(beans);
    const written = factoryDefinitions(beans);
    const active = written.filter((one) => one.isActive() !== false);
    const [first] = active;
    let factories = active
      .map((one) => beans.get(one))
      .filter((one) => one.kind === "object")
      .map((one) => one.ready());
    if (!first && starter && starter.isEnabled !== false) factories = [starterFactory(beans, starter.start)];
    const off = factories.length === 0 ? (written[0]?.start ?? starter?.start) : undefined;
    const found = off === undefined ? searchFurther(beans, model, this.#isWhole, factories) : { factories, maps: [] };
    const [factory, second] = found.factories;
    const [map, otherMap] = found.maps;
    if (!factory && !map && off === undefined) return undefined;

    const start = factory?.start ?? off ?? 0;
    const { before = [], after = [], bypasses = [] } = factory ? subclassRules(factory, beans, model) : {};
    const chains = factory
      ? (machine.callOn(factory, { name: "getFilterChainDefinitionMap", args: [], starts: [], start }) ??
        machine.flow.unknown(start))
      : map;
    const rival = second ?? (otherMap?.kind === "object" ? otherMap : undefined);
    const mayBeOff = first ? this.#isWhole && first.isActive() !== true : starter && starter.isEnabled === undefined;
    const strays = [...model.unseenFactories].filter((one) => !found.factories.includes(one));
    const own: Put[] = [
      ...(chains ? putsOf(chains, start) : []),
      ...strays.flatMap((one) =>
        putsOf(model.mapOf(one, CHAINS, one.start), one.start)
          .slice(1)
          .map((put) => ({ ...put, conditional: true })),
      ),
      ...(factory?.hasEscaped ? [computedPut(start)] : []),
    ];
    const settings = this.#settingsOf(factory);
    const filters = filtersOf(factory, own, beans);
    const manager = new ManagerSettings(
      factory,
      beans,
      starter?.isEnabled === false ? undefined : starter?.start,
      filters.map(({ name }) => name),
    );
    const mapping =
      off === undefined
        ? mappingOf(first?.names ?? [], beans, model, starter?.isEnabled === true)
        : { patterns: [], isComplete: true, at: machine.offsets.position(off) };
    if (off !== undefined) {
      const message = "this configuration is not active, so Shiro's filter guards no path";
      diagnostics.warn("filter-off", message, machine.offsets.position(off), "Check the active profiles and settings");
    } else if (mapping?.isComplete && mapping.patterns.length === 0) {
      const message = "no request from a client goes through Shiro's filter, so it guards no path";
      diagnostics.warn("filter-off", message, mapping.at, "Enable it for /*, with the dispatcher type REQUEST");
    }
    const hasBeanFilters = filters.some(({ value }) => value.kind === "object" && value.beanStart !== undefined);
    const registered =
      project.isBoot && hasBeanFilters
        ? registrationsOf(beans).flatMap(({ properties }) => properties.get("filter") ?? [])
        : undefined;
    const springFilters = filters.map((filter) => springFilter(filter, registered));
    const unordered = chains && disorderOf(chains);
    const unseen = new UnseenCode(beans, this.#isWhole);
    this.changedFields = unseen.changedFields();
    if (first?.element && factory?.base === "ShiroFilterFactoryBean" && !factory.declared)
      checkProperties(beans, diagnostics, first);
    const puts = [
      ...(rival ? [computedPut(rival.start, SECOND_FACTORY)] : []),
      ...(mayBeOff ? [computedPut(first?.start ?? start, MAY_BE_OFF)] : []),
      ...before,
      ...(off === undefined ? withRebuilds(own, beans, model, unseen, diagnostics) : []),
      ...after,
    ];
    const urlsElsewhere = off === undefined && !factory?.isNew && !settings.has("loginUrl");
    const { passwords, dropped, realmLines } = manager;
    const facts = { passwords, dropped, realmLines, mapping, isWhole: this.#isWhole };
    return {
      start: factory?.start ?? off ?? puts[0]?.pattern.start ?? 0,
      chains: { puts, filters: springFilters, settings, unordered, urlsElsewhere, main: manager.lines, facts },
      filters,
      bypasses,
      manager,
      beans,
      model,
      diagnostics,
    };
  }

  #settingsOf(factory: JavaObject | undefined): SpringChains["settings"] {
    const { flow } = this.#beans.machine;
    return new Map(
      FACTORY_SETTINGS.flatMap((name) => {
        const value = factory?.properties.get(name);
        if (!factory || !value) return [];
        const text = value.kind === "list" ? joined(value, textAt(", ", factory.start), factory.start, flow) : value;
        return [[name, value.kind === "null" ? textAt("", factory.start) : textOf(text, factory.start)] as const];
      }),
    );
  }
}
