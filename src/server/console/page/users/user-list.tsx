import { useEffect, useState } from "preact/hooks";
import { counted, defineWords, number } from "../../../../review/ui/language.js";
import { Names } from "../../../../review/ui/names.js";
import { Pager } from "../../../../review/ui/pager.js";
import type { UserRow } from "../../api.js";
import { linkTo, type Parameters, replaceAddress } from "../address.js";
import { useCall, useWorkspace } from "../context.js";
import { Problem } from "../problem.js";
import { AddUser } from "./add-user.js";
import { Filters } from "./filters.js";
import { ImportUsers } from "./import-users.js";
import { Status } from "./status.js";

const PAGE = 25;

const useWords = defineWords(
  {
    title: "Users",
    count: (total: number, isFiltered: boolean) => `${counted(total, "user")}${isFiltered ? " found" : ""}`,
    seen: (total: number) => `${counted(total, "user")} that the console can see`,
    loading: "Loading…",
    add: "Add user",
    import: "Import CSV",
    name: "Name",
    roles: "Roles",
    status: "Status",
    noRole: "No role",
    noMatch: "No user matches",
    noUser: "There are no users to show",
    start: "Add the first one, or import several from a CSV file.",
    elsewhere: "The application may keep its accounts where the console cannot see them.",
    clear: "Show all users",
  },
  {
    title: "用户",
    count: (total, isFiltered) => `${isFiltered ? "找到" : "共"} ${number(total)} 位用户`,
    seen: (total) => `控制台可见 ${number(total)} 位用户`,
    loading: "正在加载…",
    add: "添加用户",
    import: "导入 CSV",
    name: "用户名",
    roles: "角色",
    status: "状态",
    noRole: "无角色",
    noMatch: "没有符合条件的用户",
    noUser: "没有可显示的用户",
    start: "可以添加第一位用户，或从 CSV 文件批量导入。",
    elsewhere: "应用的账号可能存放在控制台看不到的地方。",
    clear: "显示全部用户",
  },
);

export function UserList({ parameters }: { parameters: Parameters }) {
  const words = useWords();
  const { readOnly, unknown } = useWorkspace().state;
  const [canEdit, hasUnseen] = [readOnly === null, unknown.length > 0];
  const [dialog, setDialog] = useState<"add" | "import">();
  const { text = "", role, status } = parameters;
  const offset = Math.max(0, Number.parseInt(parameters.offset ?? "", 10) || 0);
  const { data, error, isBusy } = useCall("users", {
    text: text.trim(),
    offset,
    limit: PAGE,
    ...(role && { role }),
    ...(status && { disabled: status === "disabled" }),
  });
  const isFiltered = Boolean(text || role || status);
  const count = (total: number) => (hasUnseen && !isFiltered ? words.seen(total) : words.count(total, isFiltered));
  const filter = (changed: Parameters) => replaceAddress(linkTo("users", { text, role, status, ...changed }));

  // The page that was shown may be gone, after users were removed.
  const isPastEnd = !isBusy && offset > 0 && data?.items.length === 0;
  useEffect(() => void (isPastEnd && filter({})), [isPastEnd]);

  return (
    <>
      <div class="row spread">
        <div>
          <h1>{words.title}</h1>
          <p class="muted" aria-live="polite">
            {data ? count(data.total) : !error && words.loading}
          </p>
        </div>
        {canEdit && (
          <div class="row">
            <button type="button" onClick={() => setDialog("import")}>
              {words.import}
            </button>
            <button type="button" class="primary" onClick={() => setDialog("add")}>
              {words.add}
            </button>
          </div>
        )}
      </div>
      <Filters parameters={parameters} onChange={filter} />
      <Problem error={error} />
      {data && data.total > 0 && (
        <>
          <UserTable users={data.items} isBusy={isBusy} />
          <Pager offset={offset} size={PAGE} total={data.total} onChange={(next) => filter({ offset: `${next}` })} />
        </>
      )}
      {data?.total === 0 && (
        <div class="card empty">
          <h2>{isFiltered ? words.noMatch : words.noUser}</h2>
          {hasUnseen && <p class="muted">{words.elsewhere}</p>}
          {isFiltered && <a href={linkTo("users")}>{words.clear}</a>}
          {!isFiltered && !hasUnseen && canEdit && <p class="muted">{words.start}</p>}
        </div>
      )}
      {dialog === "add" && <AddUser onClose={() => setDialog(undefined)} />}
      {dialog === "import" && <ImportUsers onClose={() => setDialog(undefined)} />}
    </>
  );
}

function UserTable({ users, isBusy }: { users: readonly UserRow[]; isBusy: boolean }) {
  const words = useWords();
  return (
    <div class="card listing user-table" aria-busy={isBusy}>
      <table>
        <thead>
          <tr>
            <th scope="col">{words.name}</th>
            <th scope="col">{words.roles}</th>
            <th scope="col">{words.status}</th>
          </tr>
        </thead>
        <tbody>
          {users.map(({ name, roles, disabled }) => (
            <tr key={name}>
              <th scope="row">
                <a href={linkTo("users", { name })}>
                  <bdi>{name}</bdi>
                </a>
              </th>
              <td>{roles.length > 0 ? <Names names={roles} most={5} /> : <span class="muted">{words.noRole}</span>}</td>
              <td>
                <Status disabled={disabled} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
