import { useState } from "preact/hooks";
import { counted, defineWords, number } from "../../../../review/ui/language.js";
import { Names } from "../../../../review/ui/names.js";
import { Sentence } from "../../../../review/ui/reasons.js";
import type { AccessChange, AccessChanges } from "../../api.js";
import { Few } from "../few.js";
import { ChangeLine, type Way } from "./change-line.js";

const FIRST_NAMES = 8;

const useWords = defineWords(
  {
    heading: { gain: "Who gains access", lose: "Who loses access" },
    nobody: "Nobody",
    moreNames: "More names",
    noneFound: "None found, but not everything could be compared.",
    anonymous: { gain: "Anyone, without logging in", lose: "Visitors who are not logged in" },
    unlisted: (count: number) =>
      `${counted(count, "more change")} not listed here. The sentence above counts everyone.`,
  },
  {
    heading: { gain: "谁将获得权限", lose: "谁将失去权限" },
    nobody: "没有人",
    moreNames: "展开名单",
    noneFound: "未发现，但有部分内容无法比较。",
    anonymous: { gain: "任何人（无需登录）", lose: "未登录的访客" },
    unlisted: (count) => `另有 ${number(count)} 项变化未列出，上方的结论已包含所有人。`,
  },
);

/** The gains or the losses. Changes that concern the same people are listed together. */
export function Side({ way, changes, isComplete }: { way: Way; changes: AccessChanges; isComplete: boolean }) {
  const words = useWords();
  const groups = new Map<string, AccessChange[]>();
  for (const change of changes.items.map((one) => (way === "gain" && one.anonymous ? forAnyone(one) : one))) {
    const people = JSON.stringify([change.anonymous, change.userCount, change.users, othersOf(change)]);
    groups.set(people, [...(groups.get(people) ?? []), change]);
  }
  const unlisted = changes.total - changes.items.length;
  return (
    <section class={`side ${way} ${changes.total === 0 ? "empty" : ""}`}>
      <h3>{words.heading[way]}</h3>
      {changes.total === 0 && <p class="muted">{isComplete ? words.nobody : words.noneFound}</p>}
      <Few items={[...groups]}>
        {(shown) => shown.map(([people, group]) => <Group key={people} way={way} changes={group} />)}
      </Few>
      {unlisted > 0 && <p class="muted">{words.unlisted(unlisted)}</p>}
    </section>
  );
}

/** What opens to anyone needs no list of names beside it. */
function forAnyone(change: AccessChange): AccessChange {
  const { what } = change;
  const plain = what?.is === "request" ? { ...what, others: [], remembered: undefined } : what;
  return { ...change, users: [], userCount: 0, what: plain };
}

function othersOf({ what }: AccessChange): readonly string[] {
  return what?.is === "request" ? what.others : [];
}

function Group({ way, changes }: { way: Way; changes: readonly AccessChange[] }) {
  const words = useWords();
  const [isOpen, setOpen] = useState(false);
  const first = changes[0] as AccessChange;
  const { anonymous, users, userCount } = first;
  return (
    <div class={anonymous ? "group anonymous" : "group"}>
      <div class="people names">
        {anonymous && <span class="badge">{words.anonymous[way]}</span>}
        {userCount > 0 && <Names names={users} total={userCount} most={isOpen ? users.length : FIRST_NAMES} />}
        {!isOpen && users.length > FIRST_NAMES && (
          <button type="button" class="link" onClick={() => setOpen(true)}>
            {words.moreNames}
          </button>
        )}
        {othersOf(first).map((who) => (
          <span key={who} class="muted">
            <Sentence text={who} />
          </span>
        ))}
      </div>
      <Few items={changes} first={6}>
        {(shown) => (
          <ul>
            {shown.map((change, index) => (
              <ChangeLine key={index} way={way} change={change} />
            ))}
          </ul>
        )}
      </Few>
    </div>
  );
}
