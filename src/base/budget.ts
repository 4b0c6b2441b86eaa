import { failure } from "./errors.js";
import { LIMITS } from "./limits.js";

/** Counts steps, not time, so that a file gets the same result on every machine. */
export class Budget {
  #left: number;

  constructor(steps: number = LIMITS.analysisSteps) {
    this.#left = steps;
  }

  /** Throws `ERR_SHIRO_UNKNOWN` once the budget is used up. */
  spend(steps: number): void {
    this.#left -= steps;
    if (this.#left >= 0) return;
    const remedy = "Use fewer wildcards in the middle of patterns";
    throw failure("ERR_SHIRO_UNKNOWN", "work-budget", "the analysis used up its work budget", undefined, remedy);
  }
}
