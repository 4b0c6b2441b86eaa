// Who gets through a rule or route, or holds a permission, in as few lines as will say it.

import type { ComponentChildren } from "preact";
import { getOrCreate } from "../../../base/lazy.js";
import { counted, defineWords, number } from "../../ui/language.js";
import { Names } from "../../ui/names.js";
import { ANONYMOUS, type Cell, cellOfEach, getsIn, LOGGED_IN, type Outcome, type Row } from "../data.js";
import { Details, Verdict, WhyUnused } from "./outcome.js";
import { linkToName } from "./question.js";
import { type Report, useReport } from "./report-context.js";

export const useVisitorWords = defineWords(
  {
    everyone: "Everyone, even without logging in",
    all: "For every visitor",
    anonymous: "Visitors who are not logged in",
    loggedIn: "Anyone who is logged in",
    others: "Other users who are logged in",
    noRole: "A user who has no role",
    withRole: (count: number): string => (count === 1 ? "with the role" : "with one of the roles"),
    users: (count: number) => counted(count, "user"),
    noListed: "Users",
    unseen: "It depends on accounts that could not be read",
    nobody: "No user that we can see, and no role by itself",
  },
  {
    everyone: "所有人（无需登录）",
    all: "对所有访客",
    anonymous: "未登录的访客",
    loggedIn: "任何已登录用户",
    others: "其他已登录用户",
    noRole: "没有任何角色的用户",
    withRole: (count) => (count === 1 ? "凭角色" : "凭以下任一角色"),
    users: (count) => `${number(count)} 位用户`,
    noListed: "用户",
    unseen: "取决于未能读取的账号",
    nobody: "可见的用户均不满足，单凭某个角色也不够",
  },
);

interface Share {
  readonly outcome: Outcome;
  readonly roles: string[];
  users: number;
}

const ORDER: readonly Outcome["extent"][] = ["allow", "partly", "logout", "redirect", "unknown", "broken", "deny"];

/** Which filter refuses someone does not matter here. */
function keyOf({ extent, only, byAnnotation, reason }: Outcome): string {
  return extent === "deny" ? extent : `${extent} ${only} ${byAnnotation} ${reason?.message}`;
}

function sharesOf({ data: { columns } }: Report, { cells }: Row): Share[] {
  const byKey = new Map<string, Share>();
  const shares = cells.map((outcome) => getOrCreate(byKey, keyOf(outcome), () => ({ outcome, roles: [], users: 0 })));
  const picks = cellOfEach(cells, columns.length);
  columns.forEach(({ kind, roles, size }, column) => {
    const share = shares[picks[column] as number] as Share;
    if (kind === "role") share.roles.push(...roles);
    else if (kind === "users") share.users += size;
  });
  return [...byKey.values()]
    .filter(({ roles, users }) => roles.length + users > 0)
    .sort((a, b) => ORDER.indexOf(a.outcome.extent) - ORDER.indexOf(b.outcome.extent));
}

export function Line({ outcome, children }: { outcome: Outcome; children: ComponentChildren }) {
  return (
    <div class="outcome">
      <Verdict extent={outcome.extent} />
      <div>
        {children} <Details outcome={outcome} />
      </div>
    </div>
  );
}

export function Who({ row }: { row: Row }) {
  const [report, words] = [useReport(), useVisitorWords()];
  const { about, roles: allRoles } = report.data;
  if (row.unused) return <WhyUnused row={row} />;
  const [anonymous, plain] = [ANONYMOUS, LOGGED_IN].map((column) => report.cell(row, column)) as [Cell, Cell];
  const isForAll = keyOf(anonymous) === keyOf(plain);
  const isRefused = ({ extent }: Outcome) => extent === "deny";
  const special = sharesOf(report, row).filter(({ outcome }) => keyOf(outcome) !== keyOf(plain));
  if (isForAll && special.length === 0 && !isRefused(plain))
    return <Line outcome={plain}>{getsIn(plain) ? words.everyone : words.all}</Line>;
  if (isRefused(anonymous) && isRefused(plain) && special.length === 0) {
    const isUnseen = about.hasUnseenUsers && row.asks.roles.length + row.asks.permissions.length > 0;
    return <Line outcome={{ extent: isUnseen ? "unknown" : "deny" }}>{isUnseen ? words.unseen : words.nobody}</Line>;
  }
  // To list every role under an unknown would suggest that each is known to matter.
  const namesRoles = ({ extent }: Outcome, { length }: readonly string[]) =>
    length > 0 && (extent !== "unknown" || length < allRoles.length);
  return (
    <div class="outcomes">
      {!isRefused(anonymous) && <Line outcome={anonymous}>{words.anonymous}</Line>}
      {special.map(({ outcome, roles, users }) => (
        <Line key={keyOf(outcome)} outcome={outcome}>
          <strong>{users === 0 && about.hasUnseenUsers ? words.noListed : words.users(users)}</strong>{" "}
          {namesRoles(outcome, roles) && (
            <>
              <span class="muted">{words.withRole(roles.length)}</span> <Names names={roles} linkTo={linkToName} />
            </>
          )}
        </Line>
      ))}
      {!isRefused(plain) && <Line outcome={plain}>{special.length > 0 ? words.others : words.loggedIn}</Line>}
    </div>
  );
}
