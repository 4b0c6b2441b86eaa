import { useEffect, useState } from "preact/hooks";
import { Badge } from "../../../../review/ui/badge.js";
import { counted, defineWords, number } from "../../../../review/ui/language.js";
import { Names } from "../../../../review/ui/names.js";
import { Pager } from "../../../../review/ui/pager.js";
import type { RoleRow } from "../../api.js";
import { linkTo, type Parameters, replaceAddress } from "../address.js";
import { useCall, useWorkspace } from "../context.js";
import { Problem } from "../problem.js";
import { SearchBox } from "../search-box.js";
import { AddRole } from "./permission-forms.js";

const PAGE = 25;

const useWords = defineWords(
  {
    roles: "Roles",
    total: (count: number, isSearch: boolean) => `${counted(count, "role")}${isSearch ? " found" : ""}`,
    loading: "Loading…",
    add: "Add role",
    search: "Search roles",
    columns: ["Name", "Permissions", "Members"],
    notDefined: "Not defined",
    everything: "Everything",
    noPermission: "No permission",
    noMatch: "No role matches",
    noRole: "There are no roles to show",
    about: "A role is a set of permissions that you give to users.",
  },
  {
    roles: "角色",
    total: (count, isSearch) => `${isSearch ? "找到" : "共"} ${number(count)} 个角色`,
    loading: "正在加载…",
    add: "添加角色",
    search: "搜索角色",
    columns: ["名称", "权限", "成员"],
    notDefined: "未定义",
    everything: "全部权限",
    noPermission: "无权限",
    noMatch: "没有符合条件的角色",
    noRole: "暂无角色",
    about: "角色是一组权限，可以分配给用户。",
  },
);

export function RoleList({ parameters }: { parameters: Parameters }) {
  const words = useWords();
  const { readOnly } = useWorkspace().state;
  const [isAdding, setAdding] = useState(false);
  const text = parameters.text ?? "";
  const offset = Math.max(0, Number.parseInt(parameters.offset ?? "", 10) || 0);
  const { data, error, isBusy } = useCall("roles", { text: text.trim(), offset, limit: PAGE });
  const show = (wanted: Parameters) => replaceAddress(linkTo("roles", { text, ...wanted }));
  useEffect(() => {
    if (!isBusy && offset > 0 && data?.items.length === 0) show({});
  });
  return (
    <>
      <div class="row spread">
        <div>
          <h1>{words.roles}</h1>
          <p class="muted" aria-live="polite">
            {data && words.total(data.total, text !== "")}
            {!data && !error && words.loading}
          </p>
        </div>
        {!readOnly && (
          <button type="button" class="primary" onClick={() => setAdding(true)}>
            {words.add}
          </button>
        )}
      </div>
      <SearchBox label={words.search} value={text} onChange={(typed) => show({ text: typed })} />
      <Problem error={error} />
      {data?.total === 0 && (
        <div class="card empty">
          <h2>{text ? words.noMatch : words.noRole}</h2>
          <p class="muted">{words.about}</p>
        </div>
      )}
      {data && data.total > 0 && (
        <div class="card listing role-table" aria-busy={isBusy}>
          <table>
            <thead>
              <tr>
                {words.columns.map((column) => (
                  <th key={column} scope="col">
                    {column}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {data.items.map((role) => (
                <Row key={role.name} role={role} />
              ))}
            </tbody>
          </table>
        </div>
      )}
      <Pager offset={offset} size={PAGE} total={data?.total ?? 0} onChange={(from) => show({ offset: String(from) })} />
      {isAdding && <AddRole onClose={() => setAdding(false)} />}
    </>
  );
}

function Row({ role }: { role: RoleRow }) {
  return (
    <tr>
      <th scope="row">
        <a href={linkTo("roles", { name: role.name })}>
          <bdi>{role.name}</bdi>
        </a>
      </th>
      <td>
        <Summary role={role} />
      </td>
      <td>{number(role.members)}</td>
    </tr>
  );
}

function Summary({ role: { defined, permissions } }: { role: RoleRow }) {
  const words = useWords();
  if (!defined) return <Badge tone="doubtful">{words.notDefined}</Badge>;
  if (permissions.includes("*")) return <strong>{words.everything}</strong>;
  if (permissions.length === 0) return <span class="muted">{words.noPermission}</span>;
  return <Names names={permissions} most={4} />;
}
