import { useId, useRef, useState } from "preact/hooks";
import { defineWords, number } from "../../../review/ui/language.js";
import { useCall } from "./context.js";
import { Problem } from "./problem.js";

const OFFERED = 30;

const useWords = defineWords(
  {
    search: { users: "Search users", roles: "Search roles" },
    drop: (name: string) => `Take out ${name}`,
    everything: "everything (*)",
    member: "Already a member",
    nothing: "Nothing matches.",
    more: (count: number) => `${number(count)} more. Type to narrow the list.`,
    newRole: "New role, which grants nothing yet",
  },
  {
    search: { users: "搜索用户", roles: "搜索角色" },
    drop: (name) => `取消选择 ${name}`,
    everything: "全部权限 (*)",
    member: "已是成员",
    nothing: "没有匹配项。",
    more: (count) => `另有 ${number(count)} 项，输入文字可缩小范围。`,
    newRole: "新角色，尚无任何权限",
  },
);

interface PickerProps {
  readonly of: "users" | "roles";
  readonly label: string;
  readonly chosen: readonly string[];
  /** Users who have this role are shown as its members, and cannot be chosen. */
  readonly forRole?: string;
  onChange(chosen: readonly string[]): void;
}

/** Chooses some users or roles. The server does the searching, so there may be any number of them. */
export function Picker({ of, label, chosen, forRole, onChange }: PickerProps) {
  const words = useWords();
  const id = useId();
  const search = useRef<HTMLInputElement>(null);
  const [typed, setTyped] = useState("");
  const text = typed.trim();
  const { data, error, isBusy } = useCall(of, { text, offset: 0, limit: OFFERED });
  const options = (data?.items ?? []).map((item) => ({
    name: item.name,
    isMember: "roles" in item && item.roles.some((role) => role === forRole),
    hint: ("permissions" in item ? item.permissions : item.roles)
      .slice(0, 6)
      .map((one) => (one === "*" ? words.everything : one))
      .join(", "),
  }));
  const hidden = (data?.total ?? 0) - options.length;
  // A rule can ask for a role that is defined nowhere.
  if (of === "roles" && data?.total === 0 && text && !isBusy)
    options.push({ name: text, isMember: false, hint: words.newRole });
  const toggle = (name: string) =>
    onChange(chosen.includes(name) ? chosen.filter((other) => other !== name) : [...chosen, name]);

  return (
    <fieldset class="picker">
      <legend>{label}</legend>
      <input
        ref={search}
        type="search"
        aria-label={words.search[of]}
        placeholder={words.search[of]}
        value={typed}
        onInput={(event) => setTyped(event.currentTarget.value)}
        onKeyDown={(event) => event.key === "Enter" && event.preventDefault()}
      />
      <Problem error={error} />
      <div class="options" aria-busy={isBusy}>
        {options.map(({ name, isMember, hint }, index) => (
          <label key={name}>
            <input
              type="checkbox"
              aria-label={name}
              aria-describedby={`${id}-${index}`}
              checked={isMember || chosen.includes(name)}
              disabled={isMember}
              onChange={() => toggle(name)}
            />
            <bdi>{name}</bdi>
            <span id={`${id}-${index}`} class="muted">
              {isMember ? words.member : hint}
            </span>
          </label>
        ))}
        {data && options.length === 0 && <p class="muted">{words.nothing}</p>}
        {hidden > 0 && <p class="muted">{words.more(hidden)}</p>}
      </div>
      <div class="names">
        {chosen.map((name) => (
          <button
            key={name}
            type="button"
            class="chip"
            aria-label={words.drop(name)}
            onClick={() => {
              toggle(name);
              search.current?.focus();
            }}
          >
            <bdi>{name}</bdi> ×
          </button>
        ))}
      </div>
    </fieldset>
  );
}
