import { doubt } from "../../base/answer.js";
import { getOrCreate } from "../../base/lazy.js";
import { mayGrantSecret, showRole } from "../../base/secrets.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { needsOfConfig } from "../proof/needs.js";

export const LEFT_OUT = doubt("not-in-report", "this page cannot tell what these roles grant");

/** A slip in a file can turn a secret into a role or a grant. The page gets neither, and says unknown where they count. */
export class Redaction {
  readonly #engine: Engine;
  readonly #asked: ReadonlySet<string>;
  readonly #hidden = new Map<string, boolean>();

  constructor(engine: Engine) {
    this.#engine = engine;
    this.#asked = new Set(needsOfConfig(engine.config).roles);
  }

  /** A name that a rule asks for is on the page anyway. */
  nameOf(role: string): string {
    return this.#asked.has(role) ? role : showRole(role);
  }

  hidesGrantsOf(role: string): boolean {
    return getOrCreate(this.#hidden, role, () =>
      this.#engine.activeRealms
        .flatMap((realm) => (realm.kind === "opaque" ? [] : this.#engine.store(realm).grantsOf(role)))
        .some(({ text }) => this.nameOf(role) !== role || mayGrantSecret(role, text)),
    );
  }
}
