import { counted, defineWords, number } from "../../../../review/ui/language.js";
import type { AccessChanges, Preview } from "../../api.js";
import type { Way } from "./change-line.js";

const useWords = defineWords(
  {
    anonymous: "anonymous visitors",
    users: (count: number) => counted(count, "user"),
    others: "accounts that are not listed today",
    some: (who: readonly string[], isOne: boolean, way: Way) => `${who.join(" and ")} ${way}${isOne ? "s" : ""} access`,
    nobody: (way: Way) => `nobody ${way}s any`,
    same: "nobody gains or loses access",
    unknown: "we cannot tell who gains or loses access",
    sentence: (parts: readonly string[], isPartial: boolean) =>
      `${parts.join(", ")}${isPartial ? ", and there may be more" : ""}.`.replace(/^./, (first) => first.toUpperCase()),
    findings: "The change also brings new problems, which are listed below.",
    open: "This opens part of the application to people who are not logged in.",
  },
  {
    anonymous: "匿名访客",
    users: (count) => ` ${number(count)} 位用户`,
    others: "目前未列出的账号",
    some: (who, _, way) => `${who.join("和").trim()}将${way === "gain" ? "获得" : "失去"}访问权限`,
    nobody: (way) => `没有人${way === "gain" ? "获得新的" : "失去"}权限`,
    same: "没有人获得或失去访问权限",
    unknown: "无法确定谁会获得或失去访问权限",
    sentence: (parts, isPartial) => `${parts.join("，")}${isPartial ? "，可能还有其他变化" : ""}。`,
    findings: "此变更还会带来新的问题，详见下文。",
    open: "此变更会把应用的部分内容开放给未登录的人。",
  },
);

/** The whole review in one sentence. It says "nobody" only if everything could be compared. */
export function Verdict({ preview: { gains, losses, unknown, findings } }: { preview: Preview }) {
  const words = useWords();
  const isComplete = unknown.length === 0;

  function clause({ total, userCount, anonymous }: AccessChanges, way: Way): string[] {
    if (total === 0) return [];
    const who = [...(anonymous ? [words.anonymous] : []), ...(userCount > 0 ? [words.users(userCount)] : [])];
    return [words.some(who.length > 0 ? who : [words.others], userCount === 1 && !anonymous, way)];
  }

  const found = [...clause(gains, "gain"), ...clause(losses, "lose")];
  const parts = found.length > 0 ? [...found] : [isComplete ? words.same : words.unknown];
  if (found.length === 1 && isComplete) parts.push(words.nobody(gains.total === 0 ? "gain" : "lose"));
  const tone = isComplete ? "" : "doubtful";
  return (
    <div class={`verdict ${gains.anonymous ? "alarm" : tone}`} role="alert">
      <h3>{words.sentence(parts, found.length > 0 && !isComplete)}</h3>
      {gains.anonymous && <p>{words.open}</p>}
      {findings.length > 0 && <p>{words.findings}</p>}
    </div>
  );
}
