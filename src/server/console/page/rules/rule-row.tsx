import type { Position } from "../../../../base/answer.js";
import { Badge } from "../../../../review/ui/badge.js";
import { defineWords, number } from "../../../../review/ui/language.js";
import { Findings } from "../../../../review/ui/reasons.js";
import { ShortPlace } from "../../../../review/ui/short-place.js";
import type { FindingRow } from "../../api.js";
import type { ComparedLine } from "./draft.js";
import type { Dragging } from "./use-dragging.js";

const useWords = defineWords(
  {
    reorder: (pattern: string) => `Reorder ${pattern}`,
    up: (pattern: string) => `Move ${pattern} up`,
    down: (pattern: string) => `Move ${pattern} down`,
    edit: "Edit",
    remove: "Remove",
    restore: "Restore",
    new: "New",
    moved: "Moved",
    changed: "Changed",
    removed: "Removed",
  },
  {
    reorder: (pattern) => `调整 ${pattern} 的顺序`,
    up: (pattern) => `上移 ${pattern}`,
    down: (pattern) => `下移 ${pattern}`,
    edit: "编辑",
    remove: "删除",
    restore: "恢复",
    new: "新增",
    moved: "已移动",
    changed: "已修改",
    removed: "已删除",
  },
);

const ICONS = {
  handle: "M6 3v.01M10 3v.01M6 8v.01M10 8v.01M6 13v.01M10 13v.01",
  up: "M8 13V3M4 7l4-4 4 4",
  down: "M8 3v10M4 9l4 4 4-4",
};

interface Controls {
  readonly total: number;
  /** The id of the text that explains the handle's keys. */
  readonly keys: string;
  readonly dragging: Dragging;
  /** `control` names the button that should have the focus afterwards. */
  move(position: number, control?: string): void;
  edit(): void;
  remove(): void;
  restore(): void;
}

interface RuleRowProps {
  readonly line: ComparedLine;
  readonly findings: readonly FindingRow[];
  readonly at: Partial<Position> | undefined;
  readonly isFollowed: boolean;
  readonly controls: Controls | undefined;
}

export function RuleRow({ line, findings, at, isFollowed, controls }: RuleRowProps) {
  const words = useWords();
  const { pattern, chain, position, isRemoved, formerChain } = line;
  const changes = isRemoved
    ? [words.removed]
    : [line.isNew && words.new, formerChain !== undefined && words.changed, line.isMoved && words.moved];
  const classes = ["rule", isFollowed && "followed", isRemoved && "removed", changes.some(Boolean) && "staged"];
  return (
    <li class={classes.filter(Boolean).join(" ")} {...controls?.dragging.rowOf(line)}>
      <div class="order">
        {controls && !isRemoved && <Handle line={line} controls={controls} />}
        <span class="muted">{!isRemoved && number(position)}</span>
      </div>
      <code class="pattern">{pattern}</code>
      <div class="chain">
        {formerChain !== undefined && !isRemoved && (
          <del class="muted">
            <code>{formerChain}</code>
          </del>
        )}
        <code>{chain}</code>
      </div>
      <div class="row state">
        {changes.map((change) => change && <Badge key={change}>{change}</Badge>)}
        {at?.line && (
          <span title={at.file}>
            <ShortPlace at={at} />
          </span>
        )}
      </div>
      {controls && <Buttons line={line} controls={controls} />}
      {findings.length > 0 && !isRemoved && (
        <div class="findings">
          <Findings findings={findings.map((finding) => ({ ...finding, file: undefined }))} />
        </div>
      )}
    </li>
  );
}

function Handle({ line, controls }: { line: ComparedLine; controls: Controls }) {
  const { position } = line;
  const positions: Readonly<Record<string, number>> = {
    ArrowUp: position - 1,
    ArrowDown: position + 1,
    PageUp: position - 10,
    PageDown: position + 10,
    Home: 1,
    End: controls.total,
  };
  return (
    <button
      type="button"
      class="quiet icon handle"
      data-control="handle"
      aria-label={useWords().reorder(line.pattern)}
      aria-describedby={controls.keys}
      onKeyDown={(event) => {
        const wanted = positions[event.key];
        if (wanted === undefined) return;
        event.preventDefault();
        controls.move(wanted);
      }}
      {...controls.dragging.handleOf(line)}
    >
      <Icon name="handle" />
    </button>
  );
}

function Buttons({ line: { pattern, position, isRemoved }, controls }: { line: ComparedLine; controls: Controls }) {
  const words = useWords();
  const step = (name: "up" | "down", to: number) => (
    <button
      key={name}
      type="button"
      class="quiet icon"
      data-control={name}
      title={words[name](pattern)}
      aria-label={words[name](pattern)}
      aria-disabled={to < 1 || to > controls.total}
      onClick={() => controls.move(to, name)}
    >
      <Icon name={name} />
    </button>
  );
  const action = (name: "edit" | "remove" | "restore") => (
    <button
      key={name}
      type="button"
      class={name === "remove" ? "quiet danger" : "quiet"}
      data-control={name}
      aria-label={`${words[name]} ${pattern}`}
      onClick={controls[name]}
    >
      {words[name]}
    </button>
  );
  return (
    <div class="buttons">
      {isRemoved
        ? action("restore")
        : [step("up", position - 1), step("down", position + 1), action("edit"), action("remove")]}
    </div>
  );
}

function Icon({ name }: { name: keyof typeof ICONS }) {
  return (
    <svg viewBox="0 0 16 16" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}
