import { badArgument } from "../base/errors.js";
import { isFolder } from "../base/files.js";
import { releaseNote, type ShiroVersion } from "../engine/config/versions.js";
import type { ReviewOptions } from "../review/questions/options.js";
import { Policy, versionIn } from "../review/questions/policy.js";
import { parseProduct } from "../sources/products/registry.js";
import { findShirorc } from "../sources/shirorc/shirorc.js";
import type { Invocation } from "./command.js";
import { noteOnce } from "./output/note-once.js";

export function configFile({ options, io }: Invocation): string {
  return options.config ?? (io.env.SHIRO_CONFIG || "shiro.ini");
}

export function namesConfig({ options, io }: Invocation): boolean {
  return options.config !== undefined || Boolean(io.env.SHIRO_CONFIG);
}

export function chosenVersion({ options }: Invocation): ShiroVersion | undefined {
  return versionIn(options);
}

/** The version that `--shiro` chooses, or else the `.shirorc` of that config. */
export function declaredVersion(invocation: Invocation, file = configFile(invocation)): ShiroVersion | undefined {
  noteDeclaredRelease(invocation, file);
  return chosenVersion(invocation) ?? findShirorc(file).shiro;
}

/** The version without `--shiro`: the one in `.shirorc`, or else that of the product which is named. */
export function usualVersion({ options }: Invocation, file: string): ShiroVersion | undefined {
  const { shiro, productName = "none" } = findShirorc(file);
  return shiro ?? parseProduct(options.product ?? productName)?.shiro;
}

/** Says which release answers, if the `.shirorc` of that config chooses another. */
export function noteDeclaredRelease(invocation: Invocation, file = configFile(invocation)): void {
  if (invocation.options.shiro === undefined) noteOnce(invocation.print, releaseNote(findShirorc(file).release));
}

/** The flags that every command takes, as the review functions take them. */
export function reviewOptions({ options, io, print }: Invocation): ReviewOptions {
  const { shiro, product, encoding, realm, application, profile, connect } = options;
  return {
    shiro,
    product,
    encoding,
    realm,
    application,
    profile,
    connect,
    env: io.env,
    onWarnings: print.warnings,
    onNote: (note) => noteOnce(print, note),
  };
}

/** For the commands that write a config out. What they write has no place for annotations, and would let more in. */
export function refuseProject(name: string): void {
  if (isFolder(name))
    throw badArgument(
      "a directory cannot be converted, because a project's annotations would be lost",
      "Name one file. To list who can call each endpoint, run shiro-cli routes",
    );
}

export interface OpenPolicy {
  readonly policy: Policy;
  readonly version: ShiroVersion | undefined;
}

/** The config that the command line names, and the version that it asks for. */
export async function openPolicy(invocation: Invocation, file = configFile(invocation)): Promise<OpenPolicy> {
  const version = chosenVersion(invocation);
  const policy = await Policy.open(file, reviewOptions(invocation));
  if (invocation.options.connect) invocation.onExit(() => policy.close());
  return { policy, version };
}
