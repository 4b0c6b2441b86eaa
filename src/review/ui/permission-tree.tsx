import type { ComponentChildren } from "preact";
import { useMemo, useState } from "preact/hooks";
import { counted, defineWords, number } from "./language.js";
import { type Branch, branchesOf, inOrder, isAny } from "./permission-branches.js";

const useWords = defineWords(
  {
    everything: "Everything",
    any: ["Any resource", "Any action", "Any item"],
    all: "All of it",
    list: (names: readonly string[]) => new Intl.ListFormat("en-GB").format(names),
    size: (count: number) => counted(count, "grant"),
    more: (count: number) => `Show more (${number(count)} left)`,
  },
  {
    everything: "全部权限",
    any: ["任何资源", "任何操作", "任何对象"],
    all: "全部",
    list: (names) => names.join("、"),
    size: (count) => `${number(count)} 项授权`,
    more: (count) => `显示更多（还有 ${number(count)} 项）`,
  },
);

/** A branch starts folded if it is among more grants than this. */
const FOLDS_ABOVE = 24;
const SHOWN_AT_ONCE = 50;

interface PermissionTreeProps {
  /** The grants, as they are written. */
  readonly permissions: readonly string[];
  /** What to show after a grant, such as the role that it comes from. */
  readonly beside?: ((permission: string) => ComponentChildren) | undefined;
}

/** Permissions by resource, action and item. Each leaf shows the grant that it comes from. */
export function PermissionTree({ permissions, beside }: PermissionTreeProps) {
  const root = useMemo(() => branchesOf(permissions), [permissions]);
  return (
    <div class="permission-tree">
      <Level branch={root} depth={0} beside={beside} />
    </div>
  );
}

interface BranchProps extends Pick<PermissionTreeProps, "beside"> {
  readonly branch: Branch;
  readonly depth: number;
}

/** What is directly under a branch. */
function Level({ branch, depth, beside }: BranchProps) {
  const words = useWords();
  const [most, setMost] = useState(SHOWN_AT_ONCE);
  const children = useMemo(() => inOrder(branch), [branch]);
  const labelOf = (child: Branch) => {
    if (!isAny(child)) return <bdi>{words.list(child.names)}</bdi>;
    return <em>{depth === 0 && child.branches.size === 0 ? words.everything : words.any[Math.min(depth, 2)]}</em>;
  };
  return (
    <ul>
      {branch.grants.size > 0 && <Leaf label={<em>{words.all}</em>} branch={branch} beside={beside} />}
      {children.slice(0, most).map(([key, child]) => {
        const shared = { label: labelOf(child), branch: child, beside };
        if (child.branches.size === 0) return <Leaf key={key} {...shared} />;
        const startsOpen = branch.size <= FOLDS_ABOVE || children.length === 1;
        return <Fork key={key} {...shared} depth={depth + 1} startsOpen={startsOpen} />;
      })}
      {children.length > most && (
        <li>
          <button type="button" class="quiet" onClick={() => setMost(most * 2)}>
            {words.more(children.length - most)}
          </button>
        </li>
      )}
    </ul>
  );
}

function Fork({ label, startsOpen, ...level }: BranchProps & { label: ComponentChildren; startsOpen: boolean }) {
  const words = useWords();
  const [isOpen, setOpen] = useState(startsOpen);
  return (
    <li>
      <details open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary>
          <span class="part">{label}</span> {!isOpen && <span class="muted">{words.size(level.branch.size)}</span>}
        </summary>
        {isOpen && <Level {...level} />}
      </details>
    </li>
  );
}

function Leaf({ label, branch, beside }: Omit<BranchProps, "depth"> & { label: ComponentChildren }) {
  return (
    <li class="leaf">
      <span class="part">{label}</span>
      <div>
        {[...branch.grants].map((permission) => (
          <div key={permission} class="grant">
            <code>{permission}</code>
            {beside?.(permission)}
          </div>
        ))}
      </div>
    </li>
  );
}
