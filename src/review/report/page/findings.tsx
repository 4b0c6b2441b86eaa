import { OutcomeBadge } from "../../ui/badge.js";
import { counted, defineWords, number } from "../../ui/language.js";
import { Reasons, RuleSummary } from "../../ui/reasons.js";
import type { FindingGroup } from "../data.js";
import { Folded } from "./lists.js";
import { useReport } from "./report-context.js";
import { Section } from "./section.js";

const useWords = defineWords(
  {
    lead: "Mistakes and weaknesses in the configuration, by kind. The command shiro-cli validate lists each one, with its remedy.",
    none: "The checks found nothing.",
    count: (count: number) => counted(count, "finding"),
    unnamed: "The accounts are not named here, so that this page can be passed around.",
    omitted: (count: number) => `This page leaves out ${number(count)} of them. Run shiro-cli validate for all.`,
  },
  {
    lead: "配置中的错误和弱点，按类别列出。运行 shiro-cli validate 可查看每一项及其解决办法。",
    none: "检查未发现问题。",
    count: (count) => `${number(count)} 项`,
    unnamed: "为便于传阅本页，此处不列出相关账号。",
    omitted: (count) => `其中 ${number(count)} 项未收入本页，运行 shiro-cli validate 可查看全部。`,
  },
);

export function FindingHeading({ group: { severity, summary, rule, count } }: { group: FindingGroup }) {
  const words = useWords();
  return (
    <>
      <OutcomeBadge outcome={severity} /> <RuleSummary rule={rule} summary={summary} />{" "}
      {count > 1 && <span class="details count">{words.count(count)}</span>}
    </>
  );
}

function Kind({ group }: { group: FindingGroup }) {
  const words = useWords();
  const { findings, count, rule, severity } = group;
  return (
    <div class="finding stack">
      <div class="row spread">
        <h3>
          <FindingHeading group={group} />
        </h3>
        <span class="place">{rule}</span>
      </div>
      {findings.length === 0 ? (
        <p class="muted">{words.unnamed}</p>
      ) : (
        <Folded items={findings} onScreen={severity === "error" ? 10 : 3}>
          {(shown) => <Reasons reasons={shown} />}
        </Folded>
      )}
      {findings.length > 0 && count > findings.length && <p class="muted">{words.omitted(count - findings.length)}</p>}
    </div>
  );
}

export function FindingSection() {
  const [{ findings }, words] = [useReport().data, useWords()];
  return (
    <Section id="findings" lead={words.lead}>
      <div class="card">
        {findings.length === 0 && <p>{words.none}</p>}
        {findings.map((group) => (
          <Kind key={`${group.severity} ${group.rule}`} group={group} />
        ))}
      </div>
    </Section>
  );
}
