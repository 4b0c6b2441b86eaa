import type { IpRange } from "../../config/ip-range.js";
import type { FilterSettings } from "../../config/model.js";

type Args = readonly string[];

/**
 * Everything that a filter's answer can depend on, apart from whether the visitor is anonymous, remembered or logged in.
 * The proofs in `review/` try one request for each difference that is described here, so an input that is left out makes
 * them wrong. That is why no field is optional: `null` states that the filter does not read that input.
 */
export interface FilterInputs {
  /**
   * `login-page`: it treats the paths of its `loginUrl` differently from all others. `spelling`: it looks for characters
   * in the URL as it was sent. `whole`: every path can get an answer of its own.
   */
  readonly path: "login-page" | "spelling" | "whole" | null;
  readonly method: ((args: Args) => MethodUse | undefined) | null;
  /** The port that it asks for. Such a filter may read the scheme too. */
  readonly port: ((args: Args, settings: FilterSettings) => number | undefined) | null;
  /** The ranges that it compares the client's address with, besides the loopback addresses. */
  readonly addresses: ((settings: FilterSettings) => readonly IpRange[]) | null;
  /** Where it takes a login from. A filter that reads the `Authorization` header also recognises a CORS preflight. */
  readonly credentials: "form" | "header" | null;
  readonly roles: ((args: Args) => Args) | null;
  /** `path` is undefined when the question is about a rule, and not about one request. */
  readonly permissions: ((args: Args, method: string, path: string | undefined) => Args) | null;
  /** The names that it compares with the visitor's own. */
  readonly userNames: ((args: Args) => Args) | null;
}

/** How a filter tells HTTP methods apart. */
export type MethodUse =
  /** It treats this method in one way, and all others in another. */
  | { readonly kind: "one"; readonly method: string }
  /** It compares the method with a list. */
  | { readonly kind: "list"; readonly methods: Args }
  /** It turns the method into an action, and asks for the permission `resource:action`. */
  | { readonly kind: "action"; readonly resources: Args };
