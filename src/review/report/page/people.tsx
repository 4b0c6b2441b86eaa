// The sections that list the groups of users and the roles.

import { useMemo } from "preact/hooks";
import { Badge } from "../../ui/badge.js";
import { counted, defineWords, number } from "../../ui/language.js";
import { Names } from "../../ui/names.js";
import { ShortPlace } from "../../ui/short-place.js";
import { type Group, getsIn, LOGGED_IN, type ReportRole, type Tally } from "../data.js";
import { Folded, Table } from "./lists.js";
import { linkTo, linkToName } from "./question.js";
import { useReport } from "./report-context.js";
import { Filtered, Section, useTitles } from "./section.js";
import { useVisitorWords } from "./who.js";

export const usePeopleWords = defineWords(
  {
    groupsLead:
      "Users are in one group if they get through the same rules and routes, and hold the same permissions. The widest access comes first.",
    groupHeadings: ["Who", "Roles", "Access"],
    group: (place: number) => `Group ${number(place)}`,
    rolesLead: "A role is a named set of permissions. Each line shows what that role gives by itself.",
    roleHeadings: ["Role", "Grants", "Access"],
    noRole: "No role",
    noGrant: "None that we can see",
    combinations: (count: number) => `and ${counted(count, "other combination")} of roles`,
    everything: "Holds every permission",
    rule: (count: string, total: number) => `${count} of ${counted(total, "URL rule")}`,
    route: (count: string, total: number) => `${count} of ${counted(total, "route")}`,
    permission: (count: string, total: number) => `${count} of ${counted(total, "permission")}`,
    atLeast: "At least",
    beyond: "Beyond a plain login:",
    disabled: (count: number) => counted(count, "disabled account"),
    disabledLead:
      "A disabled account cannot log in, so it holds no access. A login from before may last until it expires, and enabling the account restores its roles.",
  },
  {
    groupsLead: "能通过相同的规则和路由、且拥有相同权限的用户归为一组，访问范围最广的排在最前。",
    groupHeadings: ["用户", "角色", "访问范围"],
    group: (place) => `第 ${number(place)} 组`,
    rolesLead: "角色是一组权限的名称。每一行显示仅凭该角色能获得什么。",
    roleHeadings: ["角色", "授予的权限", "访问范围"],
    noRole: "没有角色",
    noGrant: "未见任何权限",
    combinations: (count) => `另有 ${number(count)} 种角色组合`,
    everything: "拥有全部权限",
    rule: (count, total) => `URL 规则 ${count}/${number(total)}`,
    route: (count, total) => `路由 ${count}/${number(total)}`,
    permission: (count, total) => `权限 ${count}/${number(total)}`,
    atLeast: "至少：",
    beyond: "比普通登录用户多出：",
    disabled: (count) => `${number(count)} 个已停用账号`,
    disabledLead:
      "已停用的账号无法登录，因此没有任何访问权限。停用前的登录可能持续到过期为止；重新启用后会恢复原有角色。",
  },
);

const COMBINATIONS_SHOWN = 2;

/** How wide the access of a column is, with the rules that set it apart from that of any other user. */
function Width({ tally, column }: { tally: Tally; column: number }) {
  const [report, words] = [useReport(), usePeopleWords()];
  const counts = (["rule", "route", "permission"] as const).flatMap((kind) => {
    const total = report.rows(kind).length;
    return total > 0 ? words[kind](number(tally[kind]), total) : [];
  });
  const isPartlySeen = report.column(column).holdings.some(({ grants }) => grants !== undefined);
  const beyond = report.rows("rule", "route").filter((row) => {
    const [own, plain] = [report.cell(row, column), report.cell(row, LOGGED_IN)];
    return getsIn(own) && own?.extent !== plain?.extent;
  });
  return (
    <div class="width">
      {tally.everything && <Badge tone="doubtful">{words.everything}</Badge>}{" "}
      <span>
        {isPartlySeen && `${words.atLeast} `}
        {counts.join(" · ")}
      </span>
      {beyond.length > 0 && (
        <div class="details">
          {words.beyond} <Names names={beyond.map(({ name }) => name)} most={3} />
        </div>
      )}
    </div>
  );
}

export function RolesOf({ columns }: { columns: readonly number[] }) {
  const [report, words] = [useReport(), usePeopleWords()];
  const distinct = new Map(
    columns.map((column) => [...new Set(report.column(column).roles)]).map((roles) => [roles.toSorted().join(), roles]),
  );
  return (
    <div class="combinations">
      {[...distinct].slice(0, COMBINATIONS_SHOWN).map(([key, roles]) => (
        <div key={key}>
          {roles.length > 0 ? <Names names={roles} linkTo={linkToName} /> : <span class="muted">{words.noRole}</span>}
        </div>
      ))}
      {distinct.size > COMBINATIONS_SHOWN && (
        <div class="details">{words.combinations(distinct.size - COMBINATIONS_SHOWN)}</div>
      )}
    </div>
  );
}

/** All the users of some columns. */
export function Members({ columns }: { columns: readonly number[] }) {
  const report = useReport();
  const names = useMemo(() => report.namesIn(columns), [columns]);
  return (
    <Folded items={names} onScreen={30}>
      {(shown) => <Names names={shown} most={shown.length} linkTo={linkToName} />}
    </Folded>
  );
}

interface TableOf<T> {
  readonly items: readonly T[];
  readonly onScreen: number;
  readonly onPaper?: number;
}

export function GroupTable(props: TableOf<Group>) {
  const [report, words, { users }] = [useReport(), usePeopleWords(), useVisitorWords()];
  const cells = (group: Group) => {
    const place = report.data.groups.indexOf(group) + 1;
    return [
      <div key="who" class="combinations">
        <div>
          <strong>{users(group.size)}</strong>{" "}
          <a class="details" href={linkTo({ group: `${place}` })}>
            {words.group(place)}
          </a>
        </div>
        <Names names={report.namesIn(group.columns)} most={3} linkTo={linkToName} />
      </div>,
      <RolesOf key="roles" columns={group.columns} />,
      <Width key="width" tally={group.tally} column={group.columns[0] as number} />,
    ];
  };
  return <Table {...props} headings={words.groupHeadings} cells={cells} />;
}

export function RoleTable(props: TableOf<ReportRole>) {
  const [report, words, { users }] = [useReport(), usePeopleWords(), useVisitorWords()];
  const cells = (role: ReportRole) => [
    <div key="role">
      <Names names={[role.name]} linkTo={linkToName} />
      <div class="source">
        {(role.members > 0 || !report.data.about.hasUnseenUsers) && <span>{users(role.members)}</span>}
        <ShortPlace at={role.at} />
      </div>
    </div>,
    role.permissions.length > 0 ? (
      <Names names={role.permissions} most={6} />
    ) : (
      <span class="muted">{words.noGrant}</span>
    ),
    <Width key="width" tally={role.tally} column={role.column} />,
  ];
  return <Table {...props} headings={words.roleHeadings} cells={cells} />;
}

export function GroupSection() {
  const [report, words] = [useReport(), usePeopleWords()];
  const disabled = useMemo(() => report.columnsWhere(({ kind }) => kind === "disabled"), [report]);
  const textsOf = ({ columns }: Group) => [
    ...columns.flatMap((column) => report.column(column).roles),
    ...report.namesIn(columns),
  ];
  return (
    <Section id="groups" lead={words.groupsLead}>
      <Filtered title={useTitles().groups} items={report.data.groups} textsOf={textsOf}>
        {(groups) => <GroupTable items={groups} onScreen={10} onPaper={40} />}
      </Filtered>
      {disabled.length > 0 && (
        <div class="card stack">
          <h3>{words.disabled(report.sizeOf(disabled))}</h3>
          <p class="muted">{words.disabledLead}</p>
          <Members columns={disabled} />
        </div>
      )}
    </Section>
  );
}

export function RoleSection() {
  const [report, words] = [useReport(), usePeopleWords()];
  return (
    <Section id="roles" lead={words.rolesLead}>
      <Filtered
        title={useTitles().roles}
        items={report.data.roles}
        textsOf={(role) => [role.name, ...role.permissions]}
      >
        {(roles) => <RoleTable items={roles} onScreen={10} onPaper={40} />}
      </Filtered>
    </Section>
  );
}
