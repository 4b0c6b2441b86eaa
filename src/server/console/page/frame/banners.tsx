import { defineWords } from "../../../../review/ui/language.js";
import { Reasons } from "../../../../review/ui/reasons.js";
import type { CallError } from "../call.js";
import { useWorkspace } from "../context.js";

const useWords = defineWords(
  {
    gone: "The console does not answer.",
    failing: "The console cannot show the latest configuration.",
    stale: "What you see may be out of date. This page keeps trying.",
    readOnly: "Read-only",
    noStart: "Shiro would not start on this configuration. Only a change that repairs it can be saved.",
    incomplete: "The lists of users and roles may be incomplete",
  },
  {
    gone: "控制台没有响应。",
    failing: "控制台无法显示最新的配置。",
    stale: "当前显示的内容可能已过时，页面会持续重试。",
    readOnly: "只读",
    noStart: "Shiro 无法使用此配置启动。只有能修复该问题的更改才可以保存。",
    incomplete: "用户和角色列表可能不完整",
  },
);

/** What holds for every screen. */
export function Banners({ error }: { error: CallError | undefined }) {
  const words = useWords();
  const { readOnly, faults, unknown } = useWorkspace().state;
  return (
    <>
      {error && (
        <div class="notice bad" role="alert">
          <strong>{error.status === 0 ? words.gone : words.failing}</strong> {words.stale}
          <Reasons reasons={error.reasons} />
        </div>
      )}
      {faults.length > 0 && (
        <div class="notice bad">
          <strong>{words.noStart}</strong>
          <Reasons reasons={faults} />
        </div>
      )}
      {readOnly && (
        <div class="notice banner">
          <strong>{words.readOnly}</strong>
          <Reasons reasons={[readOnly]} />
        </div>
      )}
      {unknown.length > 0 && (
        <details class="notice doubtful">
          <summary>{words.incomplete}</summary>
          <Reasons reasons={unknown} />
        </details>
      )}
    </>
  );
}
