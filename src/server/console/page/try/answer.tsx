import { useEffect, useRef } from "preact/hooks";
import { Explanation } from "../../../../review/ui/explanation.js";
import { defineWords } from "../../../../review/ui/language.js";
import { withoutFolders } from "../../../../review/ui/short-place.js";
import type { Trial, TrialAnswer } from "../../api.js";
import { linkTo } from "../address.js";

const useWords = defineWords(
  {
    verdicts: { allow: "Allowed", deny: "Denied", unknown: "Unknown", error: "Cannot be checked" },
    anonymous: "A visitor who is not logged in",
    supposed: (held: readonly string[]) =>
      `A logged-in user with ${held.length > 0 ? `only ${held.join(", ")}` : "no role"}`,
    reaches: "Shiro lets the request through.",
    sentTo: (location: string, status?: number) => `The visitor is sent to ${location} instead (HTTP ${status}).`,
    stopped: (status: number) => `The request is stopped with HTTP ${status}.`,
    unknown: "The answer depends on something that cannot be seen from here. The steps below say what.",
    why: "Why",
    rule: "Go to the rule",
  },
  {
    verdicts: { allow: "允许", deny: "拒绝", unknown: "未知", error: "无法检查" },
    anonymous: "未登录的访客",
    supposed: (held) => (held.length > 0 ? `仅拥有 ${held.join("、")} 的已登录用户` : "没有任何角色的已登录用户"),
    reaches: "Shiro 会放行该请求。",
    sentTo: (location, status) => `访问者会被转到 ${location}（HTTP ${status}）。`,
    stopped: (status) => `请求被拦下，返回 HTTP ${status}。`,
    unknown: "结果取决于这里看不到的内容，详见下面的步骤。",
    why: "原因",
    rule: "查看规则",
  },
);

const TONES = { allow: "good", deny: "bad", unknown: "doubtful", error: "bad" };

export function Answer({ trial, answer }: { trial: Trial; answer: TrialAnswer }) {
  const words = useWords();
  const { verdict, status, location, pattern, reasons } = answer;
  const supposed = "url" in trial ? trial.supposed : undefined;
  const visitor = supposed ? words.supposed([...supposed.roles, ...supposed.permissions]) : words.anonymous;

  const heading = useRef<HTMLHeadingElement>(null);
  // On a narrow window the answer is under the form, and may be out of sight.
  useEffect(() => void heading.current?.scrollIntoView({ block: "nearest" }), []);

  function consequence(): string | undefined {
    if (verdict === "unknown") return words.unknown;
    if (location !== undefined) return words.sentTo(location, status);
    if (verdict === "allow") return "url" in trial ? words.reaches : undefined;
    return status === undefined ? undefined : words.stopped(status);
  }

  return (
    <div class="card answer">
      <div class={TONES[verdict]}>
        <p class="question">
          <bdi>{trial.user ?? visitor}</bdi> ·{" "}
          <code>{"url" in trial ? `${trial.method} ${trial.url}` : trial.permission}</code>
        </p>
        <h2 ref={heading}>{words.verdicts[verdict]}</h2>
        <p>{consequence()}</p>
      </div>
      <div class="stack">
        <div class="row spread">
          <h3>{words.why}</h3>
          {reasons.some(({ code }) => code === "rule") && (
            <a href={linkTo("rules", { application: trial.application, text: pattern })}>{words.rule}</a>
          )}
        </div>
        <Explanation
          reasons={reasons.map(withoutFolders)}
          asked={[trial.user ?? [], "url" in trial ? [] : trial.permission].flat()}
        />
      </div>
    </div>
  );
}
