import { counted, defineWords, number } from "../../../../review/ui/language.js";
import { Findings, Reasons } from "../../../../review/ui/reasons.js";
import type { Preview } from "../../api.js";
import { Few } from "../few.js";
import { Side } from "./side.js";
import { Verdict } from "./verdict.js";

const useWords = defineWords(
  {
    findings: "New problems in the configuration",
    warnings: "Worth knowing",
    unknown: "What could not be compared",
    lines: (count: number) => counted(count, "changed line"),
    before: "Before:",
    after: "After:",
    more: (count: number) => `and ${number(count)} more`,
  },
  {
    findings: "配置中新出现的问题",
    warnings: "请留意",
    unknown: "无法比较的部分",
    lines: (count) => `${number(count)} 行变更`,
    before: "变更前：",
    after: "变更后：",
    more: (count) => `另有 ${number(count)} 行`,
  },
);

/** What a change would do, with the most important first. */
export function Consequences({ preview }: { preview: Preview }) {
  const words = useWords();
  const { gains, losses, findings, unknown, changes } = preview;
  const movesAccess = gains.total + losses.total > 0;
  return (
    <>
      <Verdict preview={preview} />
      {movesAccess && (
        <div class="columns">
          <Side way="gain" changes={gains} isComplete={unknown.length === 0} />
          <Side way="lose" changes={losses} isComplete={unknown.length === 0} />
        </div>
      )}
      {findings.length > 0 && (
        <section class="card stack">
          <h3>{words.findings}</h3>
          <Few items={findings}>{(shown) => <Findings findings={shown} />}</Few>
        </section>
      )}
      {(["unknown", "warnings"] as const).map(
        (part) =>
          preview[part].length > 0 && (
            <section key={part} class="card stack">
              <h3>{words[part]}</h3>
              <Few items={preview[part]}>{(shown) => <Reasons reasons={shown} />}</Few>
            </section>
          ),
      )}
      <details class="lines" open={!movesAccess}>
        <summary>{words.lines(changes.total)}</summary>
        {changes.items.map(({ section, before, after }, index) => (
          <div key={index}>
            {section !== changes.items[index - 1]?.section && <code class="muted">[{section}]</code>}
            {before !== undefined && (
              <code class="bad">
                <span class="visually-hidden">{words.before}</span>
                {before}
              </code>
            )}
            {after !== undefined && (
              <code class="good">
                <span class="visually-hidden">{words.after}</span>
                {after}
              </code>
            )}
          </div>
        ))}
        {changes.total > changes.items.length && (
          <p class="muted">{words.more(changes.total - changes.items.length)}</p>
        )}
      </details>
    </>
  );
}
