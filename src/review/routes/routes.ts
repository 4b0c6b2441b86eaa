import { existsSync } from "node:fs";
import { badArgument, failure } from "../../base/errors.js";
import { isFolder } from "../../base/files.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { suppose } from "../../engine/subjects/suppose.js";
import type { Visitor } from "../../engine/urls/filters/filter.js";
import { refuseUnknownUser } from "../access/check-url.js";
import { asJson, checkCall } from "../questions/call.js";
import type { ReviewOptions } from "../questions/options.js";
import { Policy, versionIn } from "../questions/policy.js";
import { describeRoute } from "./describe.js";
import type { Route, RoutesResult } from "./route.js";
import { routesWithoutShiro, withoutRepeats } from "./without-shiro.js";

/** Each of these keeps only the routes that the visitor can call, and those for which that is unknown. */
export interface RoutesOptions extends ReviewOptions {
  /** A visitor with no credentials. */
  readonly anonymous?: boolean | undefined;
  /** This user, already logged in. */
  readonly user?: string | undefined;
  /** In place of `user`: a supposed user with these roles and permissions. */
  readonly roles?: readonly string[] | undefined;
  readonly permissions?: readonly string[] | undefined;
}

/** The endpoints of every Spring application in a folder, each with who can call it. */
export async function routes(folder: string, options: RoutesOptions = {}): Promise<RoutesResult> {
  checkCall({ folder }, options, ["anonymous", "user", "roles", "permissions"]);
  checkVisitor(options);
  if (!isFolder(folder)) {
    const message = existsSync(folder)
      ? "routes are read from the folder of a Spring project, and this is one file"
      : "there is no such folder";
    const remedy = "Name the folder that holds pom.xml or build.gradle. For the rules of one file, use show urls";
    throw failure("ERR_SHIRO_INPUT", "not-a-project", message, { file: folder }, remedy);
  }
  const forUser = (options.user ?? options.roles ?? options.permissions) !== undefined;
  const others: Route[] = [];
  const policies = await Policy.openProject(folder, options, (application) => {
    others.push(...routesWithoutShiro(application, forUser).sort(byPath));
  });
  try {
    const engines = policies.map((policy) => policy.engine(versionIn(options)));
    const empty = engines.filter(({ config }) => !config.application?.endpoints.length);
    if (empty.length === engines.length && others.length === 0) {
      const remedy = "Only Spring MVC's annotations in Java source are read. Ask about a URL with check-url";
      throw failure("ERR_SHIRO_UNKNOWN", "no-routes", "found no handlers in this project", { file: folder }, remedy);
    }
    for (const { config } of empty)
      options.onNote?.(`found no handlers in the application ${config.application?.name}`);
    for (const engine of engines) {
      if (options.user !== undefined) await engine.fetchUsers([options.user]);
      await engine.fetchRoles(options.roles ?? []);
    }
    return asJson({
      version: 1,
      routes: [...engines.flatMap((engine) => routesIn(engine, options)), ...withoutRepeats(others)],
    });
  } finally {
    for (const policy of policies) await policy.close();
  }
}

function checkVisitor({ anonymous, user, roles, permissions }: RoutesOptions): void {
  if ([anonymous || undefined, user, roles ?? permissions].filter((one) => one !== undefined).length > 1)
    throw badArgument(
      "routes are listed for one visitor at a time",
      "Choose --anonymous, --user, or --role and --perm",
    );
  if (user === "") throw badArgument("the user's name is empty", "Name a user, or ask with --anonymous");
}

function routesIn(engine: Engine, options: RoutesOptions): Route[] {
  const visitor = visitorOf(engine, options);
  const all = (engine.config.application?.endpoints ?? [])
    .map((endpoint) => describeRoute(engine, endpoint, visitor))
    .sort(byPath);
  if (!options.anonymous) return all.filter(({ user }) => user?.verdict !== "deny");
  // A doubt about which users get in does not bear on this question.
  return all.flatMap((route) => {
    if (route.anonymous === "unknown" || route.opening?.verdict === "unknown") return route;
    return route.anonymous === "allow" || route.opening ? { ...route, unknown: undefined } : [];
  });
}

function visitorOf(engine: Engine, { user, roles, permissions, onNote }: RoutesOptions): Visitor | undefined {
  if (user !== undefined) {
    refuseUnknownUser(engine, user);
    return { access: engine.access(user), authenticated: true };
  }
  if (!roles && !permissions) return undefined;
  if (engine.config.accountless && !permissions)
    onNote?.(
      "we cannot see what a role grants, so the supposed user has no permissions. Add them with --perm or --realm",
    );
  return { access: suppose(engine, { roles: roles ?? [], permissions: permissions ?? [] }), authenticated: true };
}

function byPath(a: Route, b: Route): number {
  return compare(a.path, b.path) || compare(a.methods.join(), b.methods.join());
}

function compare(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
