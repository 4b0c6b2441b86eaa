import { useState } from "preact/hooks";
import { defineWords } from "../../../../review/ui/language.js";
import { PermissionTree } from "../../../../review/ui/permission-tree.js";
import { linkTo } from "../address.js";
import { useWorkspace } from "../context.js";
import { Field } from "../field.js";
import { FormDialog } from "../form-dialog.js";
import { LinesField, linesOf } from "../lines-field.js";

const useWords = defineWords(
  {
    addRole: "Add role",
    adding: (name: string) => `Add the role ${name}`,
    name: "Name",
    granting: (name: string) => `Add permissions to ${name}`,
    permissions: "Permissions",
    syntax:
      "One on each line, as resource:action or resource:action:item. For example, doc:read,edit allows two actions, and doc:* allows any.",
    meaning: "What this allows",
  },
  {
    addRole: "添加角色",
    adding: (name) => `添加角色 ${name}`,
    name: "名称",
    granting: (name) => `为 ${name} 添加权限`,
    permissions: "权限",
    syntax: "每行一项，格式为“资源:操作”或“资源:操作:对象”。例如 doc:read,edit 允许两种操作，doc:* 允许任何操作。",
    meaning: "将允许",
  },
);

export function AddRole({ onClose }: { onClose(): void }) {
  const words = useWords();
  const { review } = useWorkspace();
  const [typedName, setName] = useState("");
  const [text, setText] = useState("");
  const name = typedName.trim();

  async function submit(): Promise<void> {
    const edits = [{ do: "role add", name, permissions: linesOf(text) } as const];
    if (await review({ title: words.adding(name), edits })) location.hash = linkTo("roles", { name });
  }

  return (
    <FormDialog title={words.addRole} onSubmit={submit} onClose={onClose}>
      <Field label={words.name} value={typedName} onChange={setName} required />
      <PermissionsField text={text} onChange={setText} />
    </FormDialog>
  );
}

export function GrantPermissions({ role, onClose }: { role: string; onClose(): void }) {
  const title = useWords().granting(role);
  const { review } = useWorkspace();
  const [text, setText] = useState("");
  const permissions = linesOf(text);

  async function submit(): Promise<void> {
    if (await review({ title, edits: [{ do: "role grant", name: role, permissions }] })) onClose();
  }

  return (
    <FormDialog title={title} isReady={permissions.length > 0} onSubmit={submit} onClose={onClose}>
      <PermissionsField text={text} onChange={setText} />
    </FormDialog>
  );
}

function PermissionsField({ text, onChange }: { text: string; onChange(text: string): void }) {
  const words = useWords();
  const permissions = linesOf(text);
  return (
    <>
      <LinesField label={words.permissions} hint={words.syntax} rows={4} value={text} onChange={onChange} />
      {permissions.length > 0 && (
        <div class="field">
          <h3>{words.meaning}</h3>
          <PermissionTree permissions={permissions} />
        </div>
      )}
    </>
  );
}
