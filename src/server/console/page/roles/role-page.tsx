import { useState } from "preact/hooks";
import { defineWords } from "../../../../review/ui/language.js";
import { PermissionTree } from "../../../../review/ui/permission-tree.js";
import { Place } from "../../../../review/ui/reasons.js";
import type { RoleDetail } from "../../api.js";
import { linkTo } from "../address.js";
import { useCall, useWorkspace } from "../context.js";
import { Few } from "../few.js";
import { Problem } from "../problem.js";
import { SearchBox } from "../search-box.js";
import { Members } from "./members.js";
import { GrantPermissions } from "./permission-forms.js";

/** With more permissions than this, there is a box to search them. */
const SEARCH_ABOVE = 24;

const useWords = defineWords(
  {
    back: "All roles",
    loading: "Loading…",
    remove: "Remove role",
    removing: (name: string) => `Remove the role ${name}`,
    notDefined: "This role is not defined",
    aboutNotDefined:
      "Its members pass a rule that asks for it by name, but it grants no permission. The name may be misspelt.",
    permissions: "Permissions",
    grant: "Add permissions",
    search: "Search permissions",
    noPermission: "This role grants no permission.",
    noMatch: "No permission matches.",
    revoke: "Revoke",
    revoking: (permission: string, name: string) => `Revoke ${permission} from ${name}`,
    rules: "Rules that ask for this role",
    noRule: "No rule asks for it by name. Rules that ask for one of its permissions still let its members in.",
  },
  {
    back: "全部角色",
    loading: "正在加载…",
    remove: "删除角色",
    removing: (name) => `删除角色 ${name}`,
    notDefined: "该角色未定义",
    aboutNotDefined: "其成员可以通过按名称要求该角色的规则，但它不授予任何权限。请确认名称没有写错。",
    permissions: "权限",
    grant: "添加权限",
    search: "搜索权限",
    noPermission: "该角色没有任何权限。",
    noMatch: "没有符合条件的权限。",
    revoke: "撤销",
    revoking: (permission, name) => `撤销 ${name} 的权限 ${permission}`,
    rules: "要求该角色的规则",
    noRule: "没有规则按名称要求该角色。要求其权限的规则仍会放行它的成员。",
  },
);

export function RolePage({ name }: { name: string }) {
  const words = useWords();
  const { state, review } = useWorkspace();
  const { data: role, error } = useCall("role", { name });

  async function remove(): Promise<void> {
    const isGone = await review({ title: words.removing(name), edits: [{ do: "role remove", name }] });
    if (isGone) location.hash = linkTo("roles");
  }

  return (
    <>
      <div>
        <a class="back" href={linkTo("roles")}>
          {words.back}
        </a>
        <div class="row spread">
          <h1>
            <bdi>{name}</bdi>
          </h1>
          {role && !state.readOnly && (
            <button type="button" class="danger" onClick={remove}>
              {words.remove}
            </button>
          )}
        </div>
      </div>
      {error ? <Problem error={error} /> : !role && <p class="muted">{words.loading}</p>}
      {role?.defined === false && (
        <div class="notice doubtful">
          <strong>{words.notDefined}</strong>
          <p>{words.aboutNotDefined}</p>
        </div>
      )}
      {role && (
        <div class="role-page">
          <div class="stack">
            <Permissions role={role} />
            <AskingRules rules={role.rules} />
          </div>
          <Members role={role} />
        </div>
      )}
    </>
  );
}

function Permissions({ role }: { role: RoleDetail }) {
  const words = useWords();
  const { state, review } = useWorkspace();
  const [isGranting, setGranting] = useState(false);
  const [text, setText] = useState("");
  const { name, permissions } = role;
  const found = permissions.filter((permission) => permission.toLowerCase().includes(text.trim().toLowerCase()));
  const revokeButton = (permission: string) => {
    const title = words.revoking(permission, name);
    const edits = [{ do: "role revoke", name, permissions: [permission] } as const];
    return (
      <button type="button" class="quiet danger" aria-label={title} onClick={() => review({ title, edits })}>
        {words.revoke}
      </button>
    );
  };
  return (
    <section class="card stack" aria-label={words.permissions}>
      <div class="row spread">
        <div class="row">
          <h2>{words.permissions}</h2>
          {role.line && <Place at={role} />}
        </div>
        {!state.readOnly && (
          <button type="button" onClick={() => setGranting(true)}>
            {words.grant}
          </button>
        )}
      </div>
      {(permissions.length > SEARCH_ABOVE || text) && (
        <SearchBox label={words.search} value={text} onChange={setText} />
      )}
      {found.length > 0 ? (
        <PermissionTree key={text} permissions={found} beside={state.readOnly ? undefined : revokeButton} />
      ) : (
        <p class="muted">{text ? words.noMatch : words.noPermission}</p>
      )}
      {isGranting && <GrantPermissions role={name} onClose={() => setGranting(false)} />}
    </section>
  );
}

function AskingRules({ rules }: Pick<RoleDetail, "rules">) {
  const words = useWords();
  const isOneOfSeveral = useWorkspace().state.applications.length > 1;
  const itemOf = ({ application, pattern, chain }: RoleDetail["rules"][number], index: number) => (
    <li key={index}>
      {isOneOfSeveral && <span class="chip">{application}</span>}{" "}
      <a href={linkTo("rules", { application, text: pattern })}>
        <code>{pattern}</code>
      </a>{" "}
      <code class="muted">{chain}</code>
    </li>
  );
  return (
    <section class="card stack" aria-label={words.rules}>
      <h2>{words.rules}</h2>
      {rules.length === 0 ? (
        <p class="muted">{words.noRule}</p>
      ) : (
        <Few items={rules} first={10}>
          {(shown) => <ul class="statements">{shown.map(itemOf)}</ul>}
        </Few>
      )}
    </section>
  );
}
