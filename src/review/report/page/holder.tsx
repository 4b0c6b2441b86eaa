// All that one user, role or group can do.

import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import { Badge } from "../../ui/badge.js";
import { counted, defineWords, number } from "../../ui/language.js";
import { Names } from "../../ui/names.js";
import { PermissionTree } from "../../ui/permission-tree.js";
import { Place } from "../../ui/reasons.js";
import { type Cell, type Group, getsIn, type ReportRole, type ReportUser, type Row } from "../data.js";
import { Table } from "./lists.js";
import { Members, RolesOf, usePeopleWords } from "./people.js";
import { linkTo, linkToName } from "./question.js";
import { useReport } from "./report-context.js";
import { RowHeading } from "./rows.js";
import { Line, useVisitorWords } from "./who.js";

const useWords = defineWords(
  {
    user: "User",
    role: "Role",
    disabled: "Disabled",
    roles: "Roles",
    alike: (count: number) => `${counted(count, "other user has", "other users have")} the same access`,
    members: "Members",
    permissions: "Permissions",
    reached: (count: number) => `Gets in, or may (${number(count)})`,
    refused: (count: number) => `Does not get in (${number(count)})`,
    headings: ["Rule or route", "Why"],
    hasRole: "has the role",
    grants: "grants",
    unseen: "Some of the roles or permissions could not be seen, so there may be more.",
  },
  {
    user: "用户",
    role: "角色",
    disabled: "已停用",
    roles: "角色",
    alike: (count) => `另有 ${number(count)} 位用户的访问范围与此相同`,
    members: "成员",
    permissions: "权限",
    reached: (count) => `可以访问，含结果未知的（${number(count)}）`,
    refused: (count) => `无法访问（${number(count)}）`,
    headings: ["规则或路由", "原因"],
    hasRole: "拥有角色",
    grants: "授予",
    unseen: "部分角色或权限未能查看，实际可能更多。",
  },
);

function Part({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <div class="part-of-answer">
      <h4>{title}</h4>
      {children}
    </div>
  );
}

function Permissions({ column }: { column: number }) {
  const [report, words, { noGrant }] = [useReport(), useWords(), usePeopleWords()];
  const { kind, roles, holdings } = report.column(column);
  const grants = useMemo(() => {
    const held = holdings.flatMap(({ realm, roles: names }) =>
      realm === undefined || typeof names === "number" ? [] : names.map((role) => ({ realm, role })),
    );
    return held.flatMap(({ realm, role }) =>
      report
        .urlAnswers()
        .grantsOf(realm, role)
        .map((text) => ({ role, text })),
    );
  }, [column]);
  const permissions = useMemo(() => grants.map(({ text }) => text), [grants]);
  const from = (permission: string) => (
    <Names
      names={[...new Set(grants.flatMap(({ role, text }) => (text === permission ? role : [])))]}
      linkTo={linkToName}
    />
  );
  return (
    <Part title={words.permissions}>
      {permissions.length === 0 ? (
        <p class="muted">{noGrant}</p>
      ) : (
        <PermissionTree permissions={permissions} beside={kind === "role" || roles.length < 2 ? undefined : from} />
      )}
      {holdings.some((one) => one.grants !== undefined) && <p class="notice doubtful">{words.unseen}</p>}
    </Part>
  );
}

/** `roles` are those to name as the cause of getting in. */
function Reach({ column, roles }: { column: number; roles: readonly string[] }) {
  const [report, words] = [useReport(), useWords()];
  const rows = report.rows("outside", "rule", "route").filter(({ unused }) => !unused);
  const cellOf = (row: Row) => report.cell(row, column) as Cell;
  const isRefused = (row: Row) => ["deny", "broken"].includes(cellOf(row).extent);
  const causes = (row: Row) => [
    ...row.asks.roles.flatMap((role) =>
      roles.includes(role) ? [[words.hasRole, " ", <code key="">{role}</code>]] : [],
    ),
    ...row.grants.flatMap(([role, grant]) =>
      roles.includes(role) ? [[<bdi key="role">{role}</bdi>, ` ${words.grants} `, <code key="">{grant}</code>]] : [],
    ),
  ];
  const cells = (row: Row) => [
    <RowHeading key="what" row={row} />,
    <Line key="why" outcome={cellOf(row)}>
      {getsIn(cellOf(row)) && causes(row).map((cause, index) => <div key={index}>{cause}</div>)}
    </Line>,
  ];
  const [reached, refused] = [rows.filter((row) => !isRefused(row)), rows.filter(isRefused)];
  return (
    <>
      <Part title={words.reached(reached.length)}>
        <Table items={reached} headings={words.headings} cells={cells} onScreen={15} onPaper={60} />
      </Part>
      <Part title={words.refused(refused.length)}>
        <Table items={refused} headings={words.headings} cells={cells} onScreen={3} />
      </Part>
    </>
  );
}

export function UserAnswer({ user: [name, column, ...lines] }: { user: ReportUser }) {
  const [report, words, { disabledLead }] = [useReport(), useWords(), usePeopleWords()];
  const { kind, roles, holdings } = report.column(column);
  const place = report.data.groups.findIndex(({ columns }) => columns.includes(column));
  const others = (report.data.groups[place]?.size ?? 1) - 1;
  return (
    <article class="card stack">
      <div class="row spread">
        <h3>
          <span class="muted">{words.user}</span> <bdi>{name}</bdi>{" "}
          {kind === "disabled" && <Badge tone="bad">{words.disabled}</Badge>}
        </h3>
        {holdings.map(({ file }, index) => (
          <Place key={index} at={{ file, line: lines[index] }} />
        ))}
      </div>
      {kind === "disabled" && <p class="notice">{disabledLead}</p>}
      <Part title={words.roles}>
        <RolesOf columns={[column]} />
        {others > 0 && (
          <p>
            <a href={linkTo({ group: `${place + 1}` })}>{words.alike(others)}</a>
          </p>
        )}
      </Part>
      {kind !== "disabled" && <Permissions column={column} />}
      {kind !== "disabled" && <Reach column={column} roles={roles} />}
    </article>
  );
}

export function RoleAnswer({ role }: { role: ReportRole }) {
  const [report, words, { users }] = [useReport(), useWords(), useVisitorWords()];
  const columns = useMemo(
    () => report.columnsWhere(({ kind, roles }) => kind === "users" && roles.includes(role.name)),
    [role],
  );
  return (
    <article class="card stack">
      <div class="row spread">
        <h3>
          <span class="muted">{words.role}</span> <bdi>{role.name}</bdi>
        </h3>
        <Place at={role.at} />
      </div>
      <Part title={`${words.members} · ${users(role.members)}`}>
        <Members columns={columns} />
      </Part>
      <Permissions column={role.column} />
      <Reach column={role.column} roles={[role.name]} />
    </article>
  );
}

export function GroupAnswer({ group: { columns, size }, place }: { group: Group; place: number }) {
  const [report, words, { users }] = [useReport(), useWords(), useVisitorWords()];
  const [first = 0] = columns;
  const shared = report
    .column(first)
    .roles.filter((role) => columns.every((one) => report.column(one).roles.includes(role)));
  return (
    <article class="card stack">
      <h3>{usePeopleWords().group(place)}</h3>
      <Part title={`${words.members} · ${users(size)}`}>
        <Members columns={columns} />
      </Part>
      <Part title={words.roles}>
        <RolesOf columns={columns} />
      </Part>
      <Reach column={first} roles={shared} />
    </article>
  );
}
