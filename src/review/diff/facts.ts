// What the message of a change says, as data, for a reader who needs other words. It is kept out of the change's JSON.

export type Facts =
  | { readonly is: "permissions"; readonly permissions: readonly string[] }
  | {
      readonly is: "request";
      readonly url: string;
      /** Whether the URL stands for others that the same rule takes. */
      readonly isExample: boolean;
      /** Empty for every method. Null stands for the unusual ones. */
      readonly methods: readonly (string | null)[];
      readonly ip?: string | undefined;
      /** How many of the users it concerns only while they are remembered and not logged in. */
      readonly remembered?: "all" | "some" | undefined;
      /** Descriptions of affected visitors who have no account today. */
      readonly others: readonly string[];
      /** How many other kinds of request were merged into it. */
      readonly otherKinds: number;
      readonly anonymous: boolean;
    };

const FACTS = Symbol("facts");

/** The facts survive a copy that is made by spreading. */
export function withFacts<T extends object>(facts: Facts, change: T): T {
  return { ...change, [FACTS]: facts };
}

export function factsOf(change: object): Facts | undefined {
  return (change as { [FACTS]?: Facts })[FACTS];
}
