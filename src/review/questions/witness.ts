/** A `batch` question that shows a result, so that anyone can check it. */
export interface Witness {
  readonly user?: string | undefined;
  readonly remembered?: true | undefined;
  readonly roles?: readonly string[];
  readonly permissions?: readonly string[];
  readonly url?: string;
  readonly method?: string | undefined;
  readonly ip?: string | undefined;
  readonly headers?: Readonly<Record<string, string>> | undefined;
  readonly role?: string;
  readonly permission?: string;
  readonly password?: string;
}
