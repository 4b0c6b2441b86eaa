import { counted, defineWords, number } from "../../ui/language.js";
import { Findings } from "../../ui/reasons.js";
import { withoutFolders } from "../../ui/short-place.js";
import { ANONYMOUS, type Cell, getsIn, type Row } from "../data.js";
import { FindingHeading } from "./findings.js";
import { Folded, Lines } from "./lists.js";
import { GroupTable, RoleTable } from "./people.js";
import { type Report, useReport } from "./report-context.js";
import { RowName } from "./rows.js";
import { Section } from "./section.js";
import { WhatWasRead, WhatWasUnseen } from "./what-was-read.js";
import { Line } from "./who.js";

const useWords = defineWords(
  {
    users: "Users",
    groups: (count: number) => `in ${counted(count, "group")} by access`,
    disabled: (count: number) => `, ${number(count)} disabled`,
    unseen: "Not every account could be read",
    everything: "Hold every permission",
    ofUsers: (count: number) => `of ${counted(count, "user")} that we can see`,
    open: "Open without a login",
    of: (count: number, isRoutes: boolean) => `of ${counted(count, isRoutes ? "route" : "URL rule")}`,
    perhaps: (count: number) => `, ${number(count)} unknown`,
    errors: "Errors",
    problems: "Errors and warnings",
    warnings: (count: number) => `and ${counted(count, "warning")}`,
    nothingOpen: "Nothing is open to a visitor who has not logged in.",
    widest: "Who holds the widest access",
    byRole: "No user can be listed, so these are the roles.",
    nobody: "No user or role can be listed.",
    noErrors: "The checks found no error.",
    allFindings: "All findings",
  },
  {
    users: "用户",
    groups: (count) => `按访问范围分为 ${number(count)} 组`,
    disabled: (count) => `，${number(count)} 个已停用`,
    unseen: "有账号未能读取",
    everything: "拥有全部权限",
    ofUsers: (count) => `可见用户共 ${number(count)} 个`,
    open: "无需登录即可访问",
    of: (count, isRoutes) => `共 ${number(count)} 条${isRoutes ? "路由" : " URL 规则"}`,
    perhaps: (count) => `，${number(count)} 条未知`,
    errors: "错误",
    problems: "错误与警告",
    warnings: (count) => `另有 ${number(count)} 个警告`,
    nothingOpen: "未登录的访客无法访问任何内容。",
    widest: "访问范围最广的用户",
    byRole: "无法列出用户，以下按角色列出。",
    nobody: "无法列出任何用户或角色。",
    noErrors: "检查未发现错误。",
    allFindings: "全部检查结果",
  },
);

const WIDEST = 3;

/** The rows that let an anonymous visitor in, and those that may. */
function publicOf(report: Report, rows: readonly Row[]): { open: Row[]; unknown: Row[] } {
  return {
    open: rows.filter((row) => getsIn(report.cell(row, ANONYMOUS))),
    unknown: rows.filter((row) => report.cell(row, ANONYMOUS)?.extent === "unknown"),
  };
}

function Figures() {
  const [report, words] = [useReport(), useWords()];
  const { users, groups, findings, about } = report.data;
  const isRoutes = report.rows("route").length > 0;
  const rows = report.rows(isRoutes ? "route" : "rule");
  const { open, unknown } = publicOf(report, rows);
  const disabled = users.length - groups.reduce((sum, { size }) => sum + size, 0);
  const withEverything = groups.reduce((sum, { size, tally }) => sum + (tally.everything ? size : 0), 0);
  const found = (level: string) => findings.reduce((sum, one) => sum + (one.severity === level ? one.count : 0), 0);
  const ofUsers = about.hasUnseenUsers ? words.unseen : words.groups(groups.length);
  const isBlind = about.hasUnseenUsers && users.length === 0;
  const figures = [
    [words.users, isBlind ? "?" : number(users.length), ofUsers + (disabled > 0 ? words.disabled(disabled) : "")],
    [words.everything, isBlind ? "?" : number(withEverything), isBlind ? words.unseen : words.ofUsers(users.length)],
    [
      words.open,
      number(open.length),
      words.of(rows.length, isRoutes) + (unknown.length > 0 ? words.perhaps(unknown.length) : ""),
    ],
    [words.errors, number(found("error")), words.warnings(found("warning"))],
  ];
  return (
    <ul class="figures">
      {figures.map(([name, value, remark]) => (
        <li key={name} class="card">
          <span>{name}</span> <strong>{value}</strong> <span class="details">{remark}</span>
        </li>
      ))}
    </ul>
  );
}

function PublicSurface() {
  const [report, words] = [useReport(), useWords()];
  const { open, unknown } = publicOf(report, report.rows("outside", "rule", "route"));
  return (
    <div class="card stack surface">
      <h3>{words.open}</h3>
      {open.length + unknown.length === 0 ? (
        <p>{words.nothingOpen}</p>
      ) : (
        <Lines
          items={[...open, ...unknown]}
          onScreen={8}
          onPaper={30}
          line={(row) => (
            <Line outcome={{ ...(report.cell(row, ANONYMOUS) as Cell), reason: undefined }}>
              <RowName row={row} />
            </Line>
          )}
        />
      )}
    </div>
  );
}

function Errors() {
  const [{ findings }, words] = [useReport().data, useWords()];
  const errors = findings.filter(({ severity }) => severity === "error");
  const listed = errors.flatMap((group) => group.findings);
  const others = findings.filter(
    (group) => group.severity === "warning" || (errors.includes(group) && group.findings.length < group.count),
  );
  return (
    <div class={`card stack ${errors.length > 0 ? "marked-bad" : ""}`}>
      <h3>{words.problems}</h3>
      {errors.length === 0 && <p>{words.noErrors}</p>}
      {listed.length > 0 && (
        <Folded items={listed.map((finding) => ({ ...withoutFolders(finding), remedy: undefined }))} onScreen={5}>
          {(shown) => <Findings findings={shown} />}
        </Folded>
      )}
      {others.length > 0 && <Lines items={others} onScreen={8} line={(group) => <FindingHeading group={group} />} />}
      {findings.length > 0 && (
        <p class="no-print">
          <a href="#findings">{words.allFindings}</a>
        </p>
      )}
    </div>
  );
}

function Widest() {
  const [{ groups, roles }, words] = [useReport().data, useWords()];
  return (
    <div class="card stack">
      <h3>{words.widest}</h3>
      {groups.length > 0 ? (
        <GroupTable items={groups.slice(0, WIDEST)} onScreen={WIDEST} />
      ) : (
        <>
          <p class="muted">{roles.length > 0 ? words.byRole : words.nobody}</p>
          <RoleTable items={roles.slice(0, WIDEST)} onScreen={WIDEST} />
        </>
      )}
    </div>
  );
}

export function Summary() {
  return (
    <Section id="summary">
      <Figures />
      <div class="columns">
        <WhatWasRead />
        <WhatWasUnseen />
      </div>
      <div class="columns">
        <PublicSurface />
        <Errors />
      </div>
      <Widest />
    </Section>
  );
}
