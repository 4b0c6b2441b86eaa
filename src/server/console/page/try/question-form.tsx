import { useId, useLayoutEffect, useState } from "preact/hooks";
import { defineWords } from "../../../../review/ui/language.js";
import type { Parameters } from "../address.js";
import { ApplicationChooser } from "../application-chooser.js";
import { useCall, useWorkspace } from "../context.js";
import { Field } from "../field.js";
import { LinesField } from "../lines-field.js";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS"];
const SUGGESTED = 10;

const useWords = defineWords(
  {
    who: "Who asks",
    visitors: { named: "A user by name", supposed: "Someone with a role" },
    roles: "Their roles",
    aboutRoles: "One on each line. They are logged in, and need no account.",
    permissions: "Their further permissions",
    aboutPermissions: "Optional. Name here what the application itself grants to those roles.",
    user: "User",
    orAnonymous: "Leave it empty for an anonymous visitor.",
    kind: "What to check",
    kinds: { url: "A URL", permission: "A permission" },
    method: "Method",
    url: "URL",
    aboutUrl: "Such as /admin/users/7, or a full URL.",
    permission: "Permission",
    aboutPermission: "Such as doc:read.",
    check: "Check",
  },
  {
    who: "访问者",
    visitors: { named: "指定用户", supposed: "拥有某角色的人" },
    roles: "拥有的角色",
    aboutRoles: "每行一个。视为已登录，无需真实账号。",
    permissions: "另外拥有的权限",
    aboutPermissions: "可选，每行一项。由应用自己授予这些角色的权限，请填在这里。",
    user: "用户",
    orAnonymous: "留空表示未登录的访客。",
    kind: "检查内容",
    kinds: { url: "URL", permission: "权限" },
    method: "请求方法",
    url: "URL",
    aboutUrl: "可以是 /admin/users/7 这样的路径，也可以是完整地址。",
    permission: "权限",
    aboutPermission: "例如 doc:read。",
    check: "检查",
  },
);

/** Starts from the question in the address, and follows it when someone goes back or follows a link. */
export function QuestionForm({ asked, onAsk }: { asked: Parameters; onAsk(question: Parameters): void }) {
  const words = useWords();
  const id = useId();
  const { applications } = useWorkspace().state;
  const [typed, setTyped] = useState(asked);
  useLayoutEffect(() => setTyped(asked), [JSON.stringify(asked)]);
  const { application, user = "", url = "", method = "GET", permission = "" } = typed;
  const { as = "named", roles = "", permissions = "" } = typed;
  const kind = as === "supposed" ? "url" : (typed.kind ?? (asked.permission ? "permission" : "url"));
  const set = (name: string) => (value: string) => setTyped((last) => ({ ...last, [name]: value }));
  const suggestions = useCall("users", { text: user.trim(), offset: 0, limit: SUGGESTED }).data?.items ?? [];

  function submit(event: Event): void {
    event.preventDefault();
    const what = kind === "url" ? { method, url: url.trim() } : { permission: permission.trim() };
    const who = as === "supposed" ? { as, roles, permissions } : { user: user.trim() };
    onAsk({ application: applications.length > 1 ? application : undefined, ...who, ...what });
  }

  return (
    <form class="card stack" onSubmit={submit}>
      <ApplicationChooser value={application} onChange={set("application")} />
      <Choices legend={words.who} labels={words.visitors} value={as} onChange={set("as")} />
      {as === "supposed" ? (
        <>
          <LinesField label={words.roles} hint={words.aboutRoles} value={roles} onChange={set("roles")} rows={2} />
          <LinesField
            label={words.permissions}
            hint={words.aboutPermissions}
            value={permissions}
            onChange={set("permissions")}
            rows={2}
          />
        </>
      ) : (
        <>
          <Field
            label={words.user}
            hint={kind === "url" ? words.orAnonymous : undefined}
            list={`${id}-users`}
            value={user}
            onChange={set("user")}
            required={kind !== "url"}
          />
          <datalist id={`${id}-users`}>
            {suggestions.map(({ name }) => (
              <option key={name} value={name} />
            ))}
          </datalist>
          <Choices legend={words.kind} labels={words.kinds} value={kind} onChange={set("kind")} />
        </>
      )}
      {kind === "url" ? (
        <>
          <Field label={words.url} hint={words.aboutUrl} value={url} onChange={set("url")} required />
          <div class="field">
            <label for={`${id}-method`}>{words.method}</label>
            <select id={`${id}-method`} value={method} onChange={(event) => set("method")(event.currentTarget.value)}>
              {[...new Set([...METHODS, method])].map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </div>
        </>
      ) : (
        <Field
          label={words.permission}
          hint={words.aboutPermission}
          value={permission}
          onChange={set("permission")}
          required
        />
      )}
      <button type="submit" class="primary">
        {words.check}
      </button>
    </form>
  );
}

interface ChoicesProps {
  readonly legend: string;
  readonly labels: Readonly<Record<string, string>>;
  readonly value: string;
  onChange(value: string): void;
}

function Choices({ legend, labels, value, onChange }: ChoicesProps) {
  const group = useId();
  return (
    <fieldset class="row choices">
      <legend>{legend}</legend>
      {Object.entries(labels).map(([name, label]) => (
        <label key={name} class="choice">
          <input type="radio" name={group} checked={name === value} onChange={() => onChange(name)} />
          {label}
        </label>
      ))}
    </fieldset>
  );
}
