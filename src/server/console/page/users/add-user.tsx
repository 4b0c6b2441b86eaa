import { useState } from "preact/hooks";
import { defineWords } from "../../../../review/ui/language.js";
import { linkTo } from "../address.js";
import { Field } from "../field.js";
import { Picker } from "../picker.js";
import { PasswordForm } from "./password-form.js";

const useWords = defineWords(
  { title: "Add user", name: "User name", roles: "Roles", add: (name: string) => `Add ${name}` },
  { title: "添加用户", name: "用户名", roles: "角色", add: (name) => `添加用户 ${name}` },
);

export function AddUser({ onClose }: { onClose(): void }) {
  const words = useWords();
  const [typed, setTyped] = useState("");
  const [roles, setRoles] = useState<readonly string[]>([]);
  const name = typed.trim();
  return (
    <PasswordForm
      title={words.title}
      user={name}
      request={(password) => ({ title: words.add(name), edits: [{ do: "user add", name, password, roles }] })}
      onClose={(isSaved) => (isSaved ? location.assign(linkTo("users", { name })) : onClose())}
    >
      <Field label={words.name} value={typed} onChange={setTyped} required />
      <Picker of="roles" label={words.roles} chosen={roles} onChange={setRoles} />
    </PasswordForm>
  );
}
