import { useEffect, useState } from "preact/hooks";
import { Badge } from "../../../../review/ui/badge.js";
import { counted, defineWords, number } from "../../../../review/ui/language.js";
import { Pager } from "../../../../review/ui/pager.js";
import type { RoleRow, UserRow } from "../../api.js";
import { linkTo } from "../address.js";
import { useCall, useWorkspace } from "../context.js";
import { FormDialog } from "../form-dialog.js";
import { Picker } from "../picker.js";
import { Problem } from "../problem.js";
import { SearchBox } from "../search-box.js";

const PAGE = 10;

const useWords = defineWords(
  {
    members: "Members",
    add: "Add members",
    adding: (role: string) => `Add members to ${role}`,
    giving: (role: string, [first, ...others]: readonly string[]) =>
      `Give ${role} to ${others.length > 0 ? counted(others.length + 1, "user") : first}`,
    users: "Users",
    search: "Search members",
    disabled: "Disabled",
    remove: "Remove",
    removing: (user: string, role: string) => `Remove ${user} from ${role}`,
    none: "Nobody has this role.",
    noMatch: "No member matches.",
  },
  {
    members: "成员",
    add: "添加成员",
    adding: (role) => `为 ${role} 添加成员`,
    giving: (role, [first, ...others]) =>
      `把角色 ${role} 分配给 ${others.length > 0 ? `${number(others.length + 1)} 位用户` : first}`,
    users: "用户",
    search: "搜索成员",
    disabled: "已停用",
    remove: "移除",
    removing: (user, role) => `从 ${role} 中移除 ${user}`,
    none: "还没有用户拥有该角色。",
    noMatch: "没有符合条件的成员。",
  },
);

export function Members({ role }: { role: RoleRow }) {
  const words = useWords();
  const { state, review } = useWorkspace();
  const [isAdding, setAdding] = useState(false);
  const [{ text, offset }, setSearch] = useState({ text: "", offset: 0 });
  const { data, error, isBusy } = useCall("users", { role: role.name, text: text.trim(), offset, limit: PAGE });
  useEffect(() => {
    // The last member of the last page may have been removed.
    if (data?.items.length === 0 && offset > 0) setSearch({ text, offset: offset - PAGE });
  }, [data]);

  const itemOf = ({ name, disabled }: UserRow) => {
    const title = words.removing(name, role.name);
    const edits = [{ do: "user revoke", name, roles: [role.name] } as const];
    return (
      <li key={name}>
        <a href={linkTo("users", { name })}>
          <bdi>{name}</bdi>
        </a>
        {disabled && <Badge>{words.disabled}</Badge>}
        {!state.readOnly && (
          <button type="button" class="quiet danger" aria-label={title} onClick={() => review({ title, edits })}>
            {words.remove}
          </button>
        )}
      </li>
    );
  };

  return (
    <section class="card stack members" aria-label={words.members}>
      <div class="row spread">
        <h2>
          {words.members} <span class="muted">{number(role.members)}</span>
        </h2>
        {!state.readOnly && (
          <button type="button" onClick={() => setAdding(true)}>
            {words.add}
          </button>
        )}
      </div>
      {(role.members > PAGE || text) && (
        <SearchBox label={words.search} value={text} onChange={(typed) => setSearch({ text: typed, offset: 0 })} />
      )}
      <Problem error={error} />
      {data?.total === 0 && <p class="muted">{text ? words.noMatch : words.none}</p>}
      {data && data.total > 0 && <ul aria-busy={isBusy}>{data.items.map(itemOf)}</ul>}
      <Pager offset={offset} size={PAGE} total={data?.total ?? 0} onChange={(to) => setSearch({ text, offset: to })} />
      {isAdding && <AddMembers role={role.name} onClose={() => setAdding(false)} />}
    </section>
  );
}

function AddMembers({ role, onClose }: { role: string; onClose(): void }) {
  const words = useWords();
  const { review } = useWorkspace();
  const [users, setUsers] = useState<readonly string[]>([]);

  async function submit(): Promise<void> {
    const edits = users.map((name) => ({ do: "user grant", name, roles: [role] }) as const);
    if (await review({ title: words.giving(role, users), edits })) onClose();
  }

  return (
    <FormDialog title={words.adding(role)} isReady={users.length > 0} onSubmit={submit} onClose={onClose}>
      <Picker of="users" label={words.users} chosen={users} forRole={role} onChange={setUsers} />
    </FormDialog>
  );
}
