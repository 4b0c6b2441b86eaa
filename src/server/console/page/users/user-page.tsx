import { useState } from "preact/hooks";
import { defineWords } from "../../../../review/ui/language.js";
import { Names } from "../../../../review/ui/names.js";
import { Place, Reasons } from "../../../../review/ui/reasons.js";
import type { UserDetail } from "../../api.js";
import { linkTo } from "../address.js";
import { useCall, useWorkspace } from "../context.js";
import { Few } from "../few.js";
import { Problem } from "../problem.js";
import { Account } from "./account.js";
import { AssignRoles } from "./assign-roles.js";
import { Sessions } from "./sessions.js";
import { Status } from "./status.js";

const useWords = defineWords(
  {
    all: "All users",
    loading: "Loading…",
    try: "Try a request as this user",
    roles: "Roles",
    change: "Change roles",
    noRole: "This user has no role.",
    permissions: "What this user may do",
    permission: "Permission",
    through: "Through the role",
    everything: "Everything (*)",
    noPermission: "No permissions. Pages that ask only for a login or a role may still be open to this user.",
    disabled: "These apply again once the account is enabled.",
  },
  {
    all: "全部用户",
    loading: "正在加载…",
    try: "以该用户身份试一试",
    roles: "角色",
    change: "修改角色",
    noRole: "该用户没有任何角色。",
    permissions: "该用户的权限",
    permission: "权限",
    through: "来自角色",
    everything: "全部权限 (*)",
    noPermission: "没有任何权限。只要求登录或角色的页面，该用户仍可能可以访问。",
    disabled: "账号重新启用后，这些权限才会生效。",
  },
);

const linkToRole = (name: string) => linkTo("roles", { name });

export function UserPage({ name }: { name: string }) {
  const words = useWords();
  const { state } = useWorkspace();
  const { data: user, error } = useCall("user", { name });
  const canEdit = state.readOnly === null && user?.readOnly === null;
  return (
    <>
      <div>
        <a class="back" href={linkTo("users")}>
          {words.all}
        </a>
        <div class="row spread">
          <div class="row">
            <h1>
              <bdi>{name}</bdi>
            </h1>
            {user && <Status disabled={user.disabled} />}
          </div>
          {user && <a href={linkTo("try", { user: name })}>{words.try}</a>}
        </div>
      </div>
      <Problem error={error} />
      {!user && !error && <p class="muted">{words.loading}</p>}
      {user?.readOnly && state.readOnly === null && (
        <div class="notice">
          <Reasons reasons={[user.readOnly]} />
        </div>
      )}
      {user && (
        <div class="user-page">
          <div class="stack">
            <Roles user={user} canEdit={canEdit} />
            <Permissions user={user} />
            <Sessions user={name} />
          </div>
          <Account user={user} canEdit={canEdit} />
        </div>
      )}
    </>
  );
}

function Roles({ user, canEdit }: { user: UserDetail; canEdit: boolean }) {
  const words = useWords();
  const [isEditing, setEditing] = useState(false);
  return (
    <section class="card stack">
      <div class="row spread">
        <h2>{words.roles}</h2>
        {canEdit && (
          <button type="button" onClick={() => setEditing(true)}>
            {words.change}
          </button>
        )}
      </div>
      {user.roles.length === 0 ? (
        <p class="muted">{words.noRole}</p>
      ) : (
        <Few items={user.roles} first={30}>
          {(shown) => <Names names={shown} most={shown.length} linkTo={linkToRole} />}
        </Few>
      )}
      {isEditing && <AssignRoles user={user} onClose={() => setEditing(false)} />}
    </section>
  );
}

function Permissions({ user: { permissions, disabled } }: { user: UserDetail }) {
  const words = useWords();
  const table = (shown: typeof permissions) => (
    <table>
      <thead>
        <tr>
          <th scope="col">{words.permission}</th>
          <th scope="col">{words.through}</th>
        </tr>
      </thead>
      <tbody>
        {shown.map((grant, index) => (
          <tr key={index}>
            <td>{grant.permission === "*" ? <strong>{words.everything}</strong> : <code>{grant.permission}</code>}</td>
            <td>
              <a href={linkToRole(grant.role)}>
                <bdi>{grant.role}</bdi>
              </a>{" "}
              <Place at={grant} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
  return (
    <section class="card stack">
      <h2>{words.permissions}</h2>
      {disabled && permissions.length > 0 && <p class="muted">{words.disabled}</p>}
      {permissions.length === 0 ? (
        <p class="muted">{words.noPermission}</p>
      ) : (
        <Few items={permissions} first={12}>
          {table}
        </Few>
      )}
    </section>
  );
}
