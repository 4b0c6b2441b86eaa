import type { ComponentChildren } from "preact";
import { useId, useState } from "preact/hooks";
import { defineWords } from "../../../../review/ui/language.js";
import { type Request, useWorkspace } from "../context.js";
import { Dialog } from "../dialog.js";
import { Field } from "../field.js";
import { FormDialog } from "../form-dialog.js";

/** 32 characters that are not mistaken for each other, so that each carries five bits. */
const ALPHABET = "abcdefghijkmnpqrstuvwxyz23456789";

const useWords = defineWords(
  {
    password: "Password",
    generate: "Generate one, and show it to me after saving",
    type: "Type one myself",
    own: "This is your own account. You will have to log in again with the new password.",
    first: "New password",
    second: "New password again",
    differ: "The two passwords differ.",
    passwordOf: (user: string) => `The password of ${user}`,
    once: "Copy it now and hand it over safely. It cannot be shown again.",
    copy: "Copy",
    copied: "Copied",
    notCopied: "Select the password to copy it",
    done: "Done",
  },
  {
    password: "密码",
    generate: "自动生成，保存后显示",
    type: "手动输入",
    own: "这是你自己的账号，保存后需要用新密码重新登录。",
    first: "新密码",
    second: "再次输入新密码",
    differ: "两次输入的密码不一致。",
    passwordOf: (user) => `${user} 的密码`,
    once: "请立即复制并通过安全的方式转交。关闭后将无法再次查看。",
    copy: "复制",
    copied: "已复制",
    notCopied: "请选中密码后手动复制",
    done: "完成",
  },
);

function generatePassword(): string {
  const characters = [...crypto.getRandomValues(new Uint8Array(20))].map((byte) => ALPHABET[byte % ALPHABET.length]);
  return characters.join("").replace(/.{5}(?!$)/g, "$&-");
}

interface PasswordFormProps {
  readonly title: string;
  readonly user: string;
  /** The fields above the password. */
  readonly children?: ComponentChildren;
  request(password: string): Request;
  onClose(isSaved: boolean): void;
}

/** A form that sets a password. One that it generates is shown once, when it has been saved. */
export function PasswordForm({ title, user, children, request, onClose }: PasswordFormProps) {
  const words = useWords();
  const { review, state } = useWorkspace();
  // A new password ends its owner's sessions, so there would be no page left to show a generated one on.
  const isOwn = user === state.viewer;
  const group = useId();
  const [generated] = useState(generatePassword);
  const [chosenWay, setWay] = useState<"generate" | "type">("generate");
  const way = isOwn ? "type" : chosenWay;
  const [first, setFirst] = useState("");
  const [second, setSecond] = useState("");
  const [isSaved, setSaved] = useState(false);

  async function submit() {
    if (!(await review(request(way === "type" ? first : generated)))) return;
    if (way === "type") onClose(true);
    else setSaved(true);
  }

  if (isSaved) return <NewPassword user={user} password={generated} onClose={() => onClose(true)} />;
  const secret = { type: "password", autocomplete: "new-password", required: true } as const;
  return (
    <FormDialog title={title} onSubmit={submit} onClose={() => onClose(false)}>
      {children}
      {isOwn && <p class="notice">{words.own}</p>}
      <fieldset hidden={isOwn}>
        <legend>{words.password}</legend>
        {(["generate", "type"] as const).map((one) => (
          <label key={one} class="choice">
            <input type="radio" name={group} checked={way === one} onChange={() => setWay(one)} />
            {words[one]}
          </label>
        ))}
      </fieldset>
      {way === "type" && (
        <>
          <Field {...secret} label={words.first} value={first} onChange={setFirst} />
          <Field
            {...secret}
            label={words.second}
            value={second}
            onChange={setSecond}
            fault={first === second ? undefined : words.differ}
          />
        </>
      )}
    </FormDialog>
  );
}

function NewPassword({ user, password, onClose }: { user: string; password: string; onClose(): void }) {
  const words = useWords();
  const [copying, setCopying] = useState<"copy" | "copied" | "notCopied">("copy");
  async function copy() {
    try {
      await navigator.clipboard.writeText(password);
      setCopying("copied");
    } catch {
      setCopying("notCopied");
    }
  }
  return (
    <Dialog title={words.passwordOf(user)} onClose={onClose}>
      <p>{words.once}</p>
      <code class="new-password">{password}</code>
      <div class="actions">
        <button type="button" aria-live="polite" onClick={copy}>
          {words[copying]}
        </button>
        <button type="button" class="primary" onClick={onClose}>
          {words.done}
        </button>
      </div>
    </Dialog>
  );
}
