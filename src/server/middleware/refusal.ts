/** A request that was refused, as it is logged. It holds no password, token or query string. */
export interface Refusal {
  /** Absent, like `path`, if the request could not be parsed. */
  readonly method?: string | undefined;
  readonly path?: string | undefined;
  readonly status: number;
  /** A stable code, such as `forbidden` or `bad-path`. */
  readonly cause: string;
  /** More about the cause, for people. */
  readonly detail?: string | undefined;
  readonly ip?: string | undefined;
  readonly user?: string | undefined;
  /** The pattern of the rule that decided. */
  readonly rule?: string | undefined;
}
