import { useId, useState } from "preact/hooks";
import { defineWords } from "../../../../review/ui/language.js";
import type { Parameters } from "../address.js";
import { useCall } from "../context.js";
import { SearchBox } from "../search-box.js";

/** With more roles than this, a role is typed instead of chosen from a menu. */
const MOST_ROLES = 50;

const useWords = defineWords(
  {
    search: "Search users",
    role: "Role",
    anyRole: "Any role",
    status: "Status",
    statuses: { "": "Any status", active: "Active", disabled: "Disabled" },
  },
  {
    search: "搜索用户",
    role: "角色",
    anyRole: "全部角色",
    status: "状态",
    statuses: { "": "全部状态", active: "正常", disabled: "已停用" },
  },
);

interface FiltersProps {
  readonly parameters: Parameters;
  onChange(changed: Parameters): void;
}

export function Filters({ parameters: { text = "", role = "", status = "" }, onChange }: FiltersProps) {
  const words = useWords();
  return (
    <search class="user-filters">
      <SearchBox label={words.search} value={text} onChange={(typed) => onChange({ text: typed })} />
      <RoleFilter role={role} onChange={(chosen) => onChange({ role: chosen })} />
      <select
        aria-label={words.status}
        value={status}
        onChange={(event) => onChange({ status: event.currentTarget.value })}
      >
        {Object.entries(words.statuses).map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </select>
    </search>
  );
}

function RoleFilter({ role, onChange }: { role: string; onChange(role: string): void }) {
  const words = useWords();
  const list = useId();
  const [isMany, setMany] = useState(false);
  const { data } = useCall("roles", { text: isMany ? role : "", offset: 0, limit: MOST_ROLES });
  if (!isMany && data && data.total > MOST_ROLES) setMany(true);
  const names = new Set([...(data?.items ?? []).map(({ name }) => name), ...(role && !isMany ? [role] : [])]);
  const options = [...names].map((name) => (
    <option key={name} value={name}>
      {name}
    </option>
  ));
  return isMany ? (
    <>
      <SearchBox label={words.role} placeholder={words.anyRole} list={list} value={role} onChange={onChange} />
      <datalist id={list}>{options}</datalist>
    </>
  ) : (
    <select aria-label={words.role} value={role} onChange={(event) => onChange(event.currentTarget.value)}>
      <option value="">{words.anyRole}</option>
      {options}
    </select>
  );
}
