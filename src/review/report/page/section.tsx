import type { ComponentChildren } from "preact";
import { useMemo, useState } from "preact/hooks";
import { defineWords, number } from "../../ui/language.js";
import { isUrl, linkToName } from "./question.js";

export const useTitles = defineWords(
  {
    summary: "Summary",
    "look-up": "Look up",
    rules: "URL rules",
    routes: "Routes",
    groups: "Users",
    roles: "Roles",
    permissions: "Permissions",
    findings: "Findings",
  },
  {
    summary: "概要",
    "look-up": "查询",
    rules: "URL 规则",
    routes: "路由",
    groups: "用户",
    roles: "角色",
    permissions: "权限",
    findings: "检查结果",
  },
);

export type SectionId = keyof ReturnType<typeof useTitles>;

const useWords = defineWords(
  {
    filter: (title: string) => `Filter: ${title}`,
    placeholder: "Filter this list",
    lookUp: "See which rule takes this URL",
    kept: (count: number, total: number, text: string) => `${number(count)} of ${number(total)} contain “${text}”. `,
  },
  {
    filter: (title) => `筛选：${title}`,
    placeholder: "筛选此列表",
    lookUp: "查询此 URL 适用哪条规则",
    kept: (count, total, text) => `共 ${number(total)} 项，其中 ${number(count)} 项包含“${text}”。`,
  },
);

interface SectionProps {
  readonly id: SectionId;
  /** Says what this is, to someone who does not know Shiro. */
  readonly lead?: string;
  readonly class?: string | undefined;
  readonly children: ComponentChildren;
}

export function Section({ id, lead, class: extra = "", children }: SectionProps) {
  return (
    <section id={id} class={`stack ${extra}`} aria-labelledby={`${id}-title`}>
      <div class="lead">
        <h2 id={`${id}-title`}>{useTitles()[id]}</h2>
        {lead && <p class="muted">{lead}</p>}
      </div>
      {children}
    </section>
  );
}

/** A list of up to this many needs no filter. */
const FEW = 8;

interface FilteredProps<T> {
  readonly title: string;
  readonly items: readonly T[];
  textsOf(item: T): readonly string[];
  children(kept: readonly T[]): ComponentChildren;
}

/** A card with a list, and a field that narrows it. */
export function Filtered<T>({ title, items, textsOf, children }: FilteredProps<T>) {
  const words = useWords();
  const [typed, setTyped] = useState("");
  const text = typed.trim().toLowerCase();
  const kept = useMemo(
    () => (text ? items.filter((item) => textsOf(item).some((one) => one.toLowerCase().includes(text))) : items),
    [items, text],
  );
  return (
    <div class="card stack">
      {items.length > FEW && (
        <input
          type="search"
          class="filter no-print"
          aria-label={words.filter(title)}
          placeholder={words.placeholder}
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
      )}
      <p role="status" class="muted">
        {text && words.kept(kept.length, items.length, typed.trim())}
        {isUrl(text) && (
          <a class="no-print" href={linkToName(typed.trim())}>
            {words.lookUp}
          </a>
        )}
      </p>
      {children(kept)}
    </div>
  );
}
