import type { JavaValue, Stretch } from "./values.js";

interface Variable {
  value: JavaValue;
  readonly stretch: Stretch;
}

/** One run of a method or lambda. */
export interface Frame {
  /** In a double-brace initialiser, the object that unqualified calls go to. */
  readonly self?: JavaValue | undefined;
  readonly stretch: Stretch;
  readonly returned: JavaValue[];
  /** Set once it has certainly returned. */
  finished: boolean;
}

/** The local variables of a block. */
export class Scope {
  readonly frame: Frame;
  readonly #outer: Scope | undefined;
  readonly #variables = new Map<string, Variable>();

  constructor(frame: Frame, outer?: Scope) {
    this.frame = frame;
    this.#outer = outer;
  }

  inner(frame = this.frame): Scope {
    return new Scope(frame, this);
  }

  declare(name: string, value: JavaValue, stretch: Stretch): void {
    this.#variables.set(name, { value, stretch });
  }

  find(name: string): Variable | undefined {
    return this.#variables.get(name) ?? this.#outer?.find(name);
  }
}
