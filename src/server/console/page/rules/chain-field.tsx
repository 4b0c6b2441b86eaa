import { useId } from "preact/hooks";
import { defineWords } from "../../../../review/ui/language.js";
import { Field } from "../field.js";

const useWords = defineWords(
  {
    who: "Who may open these paths",
    choices: {
      anon: "Anyone, without logging in",
      authc: "Anyone who has logged in",
      user: "Anyone who has logged in or is remembered",
      roles: "Users with a role",
      perms: "Users with a permission",
      basic: "Programs that send a name and password",
      logout: "Nobody: opening them logs the user out",
    },
    names: { roles: "Role", perms: "Permission" },
    several: "If you list several, with commas, a user needs all of them.",
    nameless: "Name at least one. An empty list lets in everyone who has logged in.",
    chain: "Filter chain",
    aboutChain: "This is what is saved. Choose above, or write your own. A request must pass each filter in turn.",
  },
  {
    who: "谁可以访问",
    choices: {
      anon: "任何人，无需登录",
      authc: "已登录的用户",
      user: "已登录或被“记住”的用户",
      roles: "拥有某个角色的用户",
      perms: "拥有某项权限的用户",
      basic: "随请求发送用户名和密码的程序",
      logout: "访问即退出登录",
    },
    names: { roles: "角色", perms: "权限" },
    several: "用逗号列出多个时，用户必须全部拥有。",
    nameless: "请至少填写一个。留空会放行所有已登录的用户。",
    chain: "过滤器链",
    aboutChain: "实际保存的是这一行。可以从上面选择，也可以自己填写。请求必须依次通过每个过滤器。",
  },
);

const CHAINS = {
  anon: "anon",
  authc: "authc",
  user: "user",
  roles: "authc, roles[]",
  perms: "authc, perms[]",
  basic: "noSessionCreation, authcBasic",
  logout: "logout",
};

type Choice = keyof typeof CHAINS;

/** A box for a chain, with the common ones to choose from. The choice that is marked follows what is in the box. */
export function ChainField({ value, onChange }: { value: string; onChange(chain: string): void }) {
  const words = useWords();
  const group = useId();
  const [, filter, names = ""] = /^authc, *(roles|perms)\[([^\]]*)\]$/.exec(value) ?? [];
  const asking = filter as "roles" | "perms" | undefined;
  return (
    <>
      <fieldset class="chains">
        <legend>{words.who}</legend>
        {(Object.keys(CHAINS) as Choice[]).map((choice) => (
          <label key={choice} class="choice">
            <input
              type="radio"
              name={group}
              checked={choice === asking || CHAINS[choice] === value}
              onChange={() => onChange(CHAINS[choice])}
            />
            {words.choices[choice]}
          </label>
        ))}
      </fieldset>
      {asking && (
        <Field
          label={words.names[asking]}
          hint={words.several}
          value={names}
          fault={/[^\s,"]/.test(names) ? undefined : words.nameless}
          onChange={(typed) => onChange(`authc, ${asking}[${typed.replaceAll("]", "")}]`)}
        />
      )}
      <Field label={words.chain} hint={words.aboutChain} value={value} onChange={onChange} required />
    </>
  );
}
