import { Badge, OutcomeBadge } from "../../ui/badge.js";
import { defineWords } from "../../ui/language.js";
import { Sentence } from "../../ui/reasons.js";
import type { Outcome, Row } from "../data.js";

const useWords = defineWords(
  {
    logout: "Logs out",
    redirect: "Redirected",
    broken: "Broken",
    only: "only",
    exceptAnnotated: "except where the application's code asks for more",
    byAnnotation: "by a check in the application's code",
    by: "by",
    sentTo: "sent on to",
    fails: "The server answers with an error:",
    unused: "Never used",
    why: {
      taken: "Earlier rules take every request that it matches:",
      "no-path": "No request can have a path that matches it.",
      "not-filtered": "Its paths never get to Shiro.",
      "no-request": "We found no request that gets to it. Its path may be computed, or another route may take it.",
    },
  },
  {
    logout: "退出登录",
    redirect: "重定向",
    broken: "配置有误",
    only: "仅限",
    exceptAnnotated: "应用代码另有要求的路由除外",
    byAnnotation: "被应用代码中的检查拒绝",
    by: "拦截于",
    sentTo: "跳转到",
    fails: "服务器会返回错误：",
    unused: "从不生效",
    why: {
      taken: "它能匹配的请求都已被前面的规则处理：",
      "no-path": "没有任何请求的路径能与它匹配。",
      "not-filtered": "它的路径不经过 Shiro。",
      "no-request": "未找到能到达它的请求。它的路径可能是运行时计算的，也可能被其他路由占用。",
    },
  },
);

export function Verdict({ extent }: Pick<Outcome, "extent">) {
  const words = useWords();
  if (extent === "broken") return <Badge tone="bad">{words.broken}</Badge>;
  if (extent === "logout" || extent === "redirect") return <Badge>{words[extent]}</Badge>;
  return <OutcomeBadge outcome={extent} />;
}

/** The conditions or the cause of an outcome, if it has any. */
export function Details({ outcome }: { outcome: Outcome }) {
  const words = useWords();
  const { extent, only, byAnnotation, filter, location, reason } = outcome;
  const parts = [
    ...(only ?? []).map((limit) => [words.only, " ", <Sentence key="" text={limit} />]),
    byAnnotation && (extent === "deny" ? words.byAnnotation : words.exceptAnnotated),
    extent === "deny" && filter && [words.by, " ", <code key="">{filter}</code>],
    location !== undefined && [words.sentTo, " ", <code key="">{location}</code>],
    reason && [extent === "broken" && `${words.fails} `, <Sentence key="" text={reason.message} />],
  ].filter(Boolean);
  if (parts.length === 0) return null;
  return <div class="details">{parts.map((part, index) => [index > 0 && " · ", part])}</div>;
}

/** Why no request gets to a rule or route. */
export function WhyUnused({ row: { kind, unused } }: { row: Row }) {
  const words = useWords();
  if (!unused) return null;
  return (
    <div class="outcome">
      {kind === "route" ? <OutcomeBadge outcome="unknown" /> : <Badge tone="doubtful">{words.unused}</Badge>}
      <div>
        {words.why[unused.why]} <code>{unused.takers?.join(", ")}</code>
      </div>
    </div>
  );
}
