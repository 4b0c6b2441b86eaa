import { useState } from "preact/hooks";
import { defineWords } from "../../../../review/ui/language.js";
import { Place, Sentence } from "../../../../review/ui/reasons.js";
import type { UserDetail } from "../../api.js";
import { linkTo } from "../address.js";
import { useWorkspace } from "../context.js";
import { PasswordForm } from "./password-form.js";

const useWords = defineWords(
  {
    account: "Account",
    stored: "Password",
    defined: "Defined in",
    reset: "Reset password",
    resetTitle: (name: string) => `Reset the password of ${name}`,
    disable: {
      button: "Disable",
      hint: "Stops all logins. Enabling restores the roles and the password.",
      title: (name: string) => `Disable ${name}`,
    },
    enable: {
      button: "Enable",
      hint: "Lets this user log in again, with the same password.",
      title: (name: string) => `Enable ${name}`,
    },
    remove: { button: "Remove", hint: "Deletes the account for good.", title: (name: string) => `Remove ${name}` },
  },
  {
    account: "账号",
    stored: "密码",
    defined: "定义位置",
    reset: "重置密码",
    resetTitle: (name) => `重置 ${name} 的密码`,
    disable: { button: "停用", hint: "禁止登录。重新启用后恢复角色和密码。", title: (name) => `停用 ${name}` },
    enable: { button: "启用", hint: "允许该用户用原密码再次登录。", title: (name) => `启用 ${name}` },
    remove: { button: "删除", hint: "永久删除该账号。", title: (name) => `删除 ${name}` },
  },
);

export function Account({ user, canEdit }: { user: UserDetail; canEdit: boolean }) {
  const words = useWords();
  const { review } = useWorkspace();
  const [isResetting, setResetting] = useState(false);
  const { name } = user;

  function action(verb: "disable" | "enable" | "remove") {
    const { button, hint, title } = words[verb];
    async function act() {
      const isSaved = await review({ title: title(name), edits: [{ do: `user ${verb}`, name }] });
      if (isSaved && verb === "remove") location.replace(linkTo("users"));
    }
    return (
      <div class="account-action">
        <p class="remedy">{hint}</p>
        <button type="button" class={verb === "remove" ? "danger" : undefined} onClick={act}>
          {button}
        </button>
      </div>
    );
  }

  return (
    <section class="card stack">
      <h2>{words.account}</h2>
      {user.file && (
        <div>
          <p class="remedy">{words.defined}</p>
          <Place at={user} />
        </div>
      )}
      <div class="account-action">
        <div>
          <p class="remedy">{words.stored}</p>
          <Sentence text={user.passwordForm} />
        </div>
        {canEdit && (
          <button type="button" onClick={() => setResetting(true)}>
            {words.reset}
          </button>
        )}
      </div>
      {canEdit && action(user.disabled ? "enable" : "disable")}
      {canEdit && action("remove")}
      {isResetting && (
        <PasswordForm
          title={words.resetTitle(name)}
          user={name}
          request={(password) => ({ title: words.resetTitle(name), edits: [{ do: "user passwd", name, password }] })}
          onClose={() => setResetting(false)}
        />
      )}
    </section>
  );
}
