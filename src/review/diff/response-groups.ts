import { listed } from "../../base/answer.js";
import { getOrCreate } from "../../base/lazy.js";
import type { ProbeRequest } from "../proof/probe-request.js";
import { METHODS, OTHER_METHOD } from "../proof/request-variants.js";
import type { Roster, UserSet } from "../proof/roster.js";
import type { Cause, Change } from "./changes.js";
import type { ResponseChange } from "./response-changes.js";

interface Group {
  readonly cause: Cause;
  readonly flip: ResponseChange;
  /** The first request of the group, which its witness is. */
  readonly probe: ProbeRequest;
  /** Undefined stands for every method. */
  readonly methods: Set<string | undefined>;
  /** How many groups of the same cause and effect, each with other people, it stands for. */
  readonly merged?: number;
}

/** Past this many sets of people for one cause and effect, they are told as one. */
const MOST_APART = 8;

/** Gathers flips by the rule that causes them and the people who fare alike. */
export class ResponseGroups {
  readonly #roster: Roster;
  /** By cause and effect. */
  readonly #groups = new Map<string, Group[]>();
  readonly #spellings = new Map<string, Group>();

  constructor(roster: Roster) {
    this.#roster = roster;
  }

  add(cause: Cause, flip: ResponseChange, probe: ProbeRequest, method: string | undefined): void {
    // A redirect to https repeats the path, which makes it no other effect.
    const key = JSON.stringify([cause, flip.direction, flip.effect.replace(/ to https?:\S+/g, "")]);
    const groups = getOrCreate(this.#groups, key, () => []);
    const same = groups.find(
      ({ flip: other }) =>
        other.loggedIn === flip.loggedIn &&
        other.remembered === flip.remembered &&
        other.anonymous === flip.anonymous &&
        `${other.others}` === `${flip.others}`,
    );
    if (same) same.methods.add(method);
    else groups.push({ cause, flip, probe, methods: new Set([method]) });
  }

  /** A way to spell a path is shown once, by a request that gets in on one side if there is any. */
  addSpelling(name: string, flip: ResponseChange, probe: ProbeRequest): void {
    if (!this.showsSpelling(name))
      this.#spellings.set(name, { cause: { text: `paths with ${name}` }, flip, probe, methods: new Set([undefined]) });
  }

  showsSpelling(name: string): boolean {
    return (this.#spellings.get(name)?.flip.direction ?? "changed") !== "changed";
  }

  changes(): Change[] {
    const groups = [...this.#groups.values()].flatMap((alike) => (alike.length > MOST_APART ? merge(alike) : alike));
    return [...groups, ...this.#spellings.values()].map((group) => changeOf(group, this.#roster));
  }
}

function merge(groups: readonly Group[]): Group {
  const first = groups[0] as Group;
  const flips = groups.map(({ flip }) => flip);
  const union = (state: "loggedIn" | "remembered") => flips.reduce((all, flip) => all | flip[state], 0n);
  const people = {
    loggedIn: union("loggedIn"),
    remembered: union("remembered"),
    anonymous: flips.some((flip) => flip.anonymous),
  };
  return { ...first, flip: { ...first.flip, ...people }, merged: groups.length };
}

function changeOf({ flip, cause, probe, methods, merged }: Group, roster: Roster): Change {
  const { direction, effect, anonymous, loggedIn, remembered, others } = flip;
  const users = (userSet: UserSet) => (userSet === roster.everyone ? roster.names : roster.members(userSet));
  const names = (userSet: UserSet, state = "") =>
    userSet === 0n
      ? []
      : `${userSet === roster.everyone && roster.names.length > 3 ? "every user" : listed(users(userSet), 5)}${state}`;
  const who = [anonymous ? "anonymous" : [], names(loggedIn), names(remembered & ~loggedIn, " (remembered)"), others]
    .flat()
    .join("; ");
  const { url, method, ip, headers } = probe.parts;
  const everyMethod = methods.has(undefined) || [...METHODS, OTHER_METHOD].every((one) => methods.has(one));
  const shown = everyMethod
    ? ""
    : `${listed([...methods].map((one) => (one === OTHER_METHOD ? "unusual methods" : `${one}`)))} `;
  const where = `${shown}${url}${ip ? ` from ${ip}` : ""}`;
  const request = {
    url,
    method: method === "GET" ? undefined : method,
    ip,
    headers: headers && Object.fromEntries(headers),
  };
  return {
    direction,
    kind: "request",
    cause,
    message: merged
      ? `${where} and ${merged - 1} other kinds of request, each for some of ${who}: ${effect}`
      : `${where} for ${who}: ${effect}`,
    users: users(loggedIn | remembered),
    witness: direction === "changed" ? null : { ...flip.witness, ...request },
  };
}
