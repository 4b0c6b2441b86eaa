import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { defineWords, number } from "../../../../review/ui/language.js";
import { Pager } from "../../../../review/ui/pager.js";
import type { Rules } from "../../api.js";
import { useAddress } from "../address.js";
import { type ComparedLine, compare, type Draft, type Line, withChange, withLineAt, without } from "./draft.js";
import { RuleDialog } from "./rule-dialog.js";
import { RuleRow } from "./rule-row.js";
import { useDragging } from "./use-dragging.js";

const PAGE = 50;

const useWords = defineWords(
  {
    list: "Rules in order",
    search: "Search rules",
    flagged: (count: number) => `Only those with findings (${number(count)})`,
    add: "Add rule",
    keys: "To move a rule, drag its handle, or press ↑, ↓, Home or End on it. Ctrl+S opens the review.",
    paths: "Paths",
    chain: "Filters that a request must pass",
    none: "There are no rules yet. A rule says who may open which paths.",
    noMatch: "No rule fits this search.",
    placed: (pattern: string, position: number, total: number) =>
      `${pattern} is now rule ${number(position)} of ${number(total)}`,
    removed: (pattern: string) => `${pattern} will be removed`,
  },
  {
    list: "按顺序排列的规则",
    search: "搜索规则",
    flagged: (count) => `只看有问题的（${number(count)}）`,
    add: "添加规则",
    keys: "拖动左侧手柄，或在手柄上按 ↑、↓、Home、End 键可调整顺序；按 Ctrl+S 预览变更。",
    paths: "路径",
    chain: "请求须通过的过滤器",
    none: "还没有规则。规则用来规定谁可以访问哪些路径。",
    noMatch: "没有符合条件的规则。",
    placed: (pattern, position, total) => `${pattern} 现在是第 ${number(position)} 条，共 ${number(total)} 条`,
    removed: (pattern) => `${pattern} 将被删除`,
  },
);

interface RuleListProps {
  readonly application: string | undefined;
  readonly draft: Draft;
  readonly isStaged: boolean;
  /** The rules with their findings, as the server last saw them. */
  readonly checked: Rules["rules"];
  /** Absent while the rules cannot be changed. */
  readonly onChange: ((draft: Draft) => void) | undefined;
}

export function RuleList({ application, draft, isStaged, checked, onChange }: RuleListProps) {
  const words = useWords();
  const keys = useId();
  const list = useRef<HTMLElement>(null);
  const [text, setText] = useState(useAddress().parameters.text ?? "");
  const [onlyFlagged, setOnlyFlagged] = useState(false);
  const [wantedOffset, setOffset] = useState(0);
  const [editing, setEditing] = useState<{ line?: ComparedLine }>();
  /** The rule that was changed last, which keeps the focus wherever it goes. */
  const [followed, setFollowed] = useState<{ pattern: string; control: string; news: string }>();

  const byPattern = new Map(checked.map((rule) => [rule.pattern, rule]));
  const isFlagged = ({ pattern }: Line) => Boolean(byPattern.get(pattern)?.findings.length);
  const fits = (line: Line) =>
    `${line.pattern} = ${line.chain}`.toLowerCase().includes(text.trim().toLowerCase()) &&
    (!onlyFlagged || isFlagged(line));
  const lines = compare(draft);
  const total = lines.at(-1)?.position ?? 0;
  const flagged = lines.filter(isFlagged).length;
  const found = lines.filter((line) => fits(line) || line.pattern === followed?.pattern);
  const followedIndex = found.findIndex((line) => line.pattern === followed?.pattern);
  const index = followedIndex < 0 ? Math.max(0, Math.min(wantedOffset, found.length - 1)) : followedIndex;
  const offset = index - (index % PAGE);

  useLayoutEffect(() => {
    if (!followed) return;
    const control = list.current?.querySelector<HTMLElement>(`.followed [data-control="${followed.control}"]`);
    (control ?? list.current)?.focus({ preventScroll: true });
    control?.scrollIntoView({ block: "nearest" });
  }, [followed]);

  function change(next: Draft, pattern: string, control: string): void {
    const after = compare(next);
    const line = after.find((other) => other.pattern === pattern && !other.isRemoved);
    const news = line ? words.placed(pattern, line.position, after.at(-1)?.position ?? 0) : words.removed(pattern);
    onChange?.(next);
    setOffset(offset);
    setEditing(undefined);
    setFollowed({ pattern, control, news });
  }

  function move(line: Line, position: number, control = "handle"): void {
    change(withLineAt(draft, line, Math.max(1, position)), line.pattern, control);
  }

  function show(from: number): void {
    setFollowed(undefined);
    setOffset(from);
  }

  const dragging = useDragging(move);
  return (
    <section
      ref={list}
      class={`card stack rule-list${onChange ? " editable" : ""}`}
      aria-label={words.list}
      tabindex={-1}
    >
      <div class="row spread">
        <div class="row filters">
          <input
            type="search"
            aria-label={words.search}
            placeholder={words.search}
            value={text}
            onInput={(event) => {
              setText(event.currentTarget.value);
              show(0);
            }}
          />
          {(flagged > 0 || onlyFlagged) && (
            <label class="row">
              <input
                type="checkbox"
                checked={onlyFlagged}
                onChange={() => {
                  setOnlyFlagged(!onlyFlagged);
                  show(0);
                }}
              />
              {words.flagged(flagged)}
            </label>
          )}
        </div>
        {onChange && (
          <button type="button" class={isStaged ? undefined : "primary"} onClick={() => setEditing({})}>
            {words.add}
          </button>
        )}
      </div>
      {found.length === 0 && <p class="nothing muted">{lines.length === 0 ? words.none : words.noMatch}</p>}
      {found.length > 0 && (
        <div class="headings muted" aria-hidden="true">
          <span>{words.paths}</span>
          <span>{words.chain}</span>
        </div>
      )}
      <ol>
        {found.slice(offset, offset + PAGE).map((line) => (
          <RuleRow
            key={line.pattern}
            line={line}
            findings={byPattern.get(line.pattern)?.findings ?? []}
            at={line.isRemoved ? undefined : byPattern.get(line.pattern)}
            isFollowed={line.pattern === followed?.pattern}
            controls={
              onChange && {
                total,
                keys,
                dragging,
                move: (position, control) => move(line, position, control),
                edit: () => setEditing({ line }),
                remove: () => change(without(draft, line.pattern), line.pattern, "restore"),
                restore: () => change(withChange(draft, line.pattern, { isRemoved: false }), line.pattern, "remove"),
              }
            }
          />
        ))}
      </ol>
      <div class="row spread">
        <p id={keys} class="muted hint">
          {onChange && total > 1 && words.keys}
        </p>
        <Pager offset={offset} size={PAGE} total={found.length} onChange={show} />
      </div>
      <p class="visually-hidden" aria-live="assertive">
        {followed?.news}
      </p>
      {editing && (
        <RuleDialog
          application={application}
          draft={draft}
          line={editing.line}
          onDone={(next, pattern) => change(next, pattern, "edit")}
          onClose={() => setEditing(undefined)}
        />
      )}
    </section>
  );
}
