import { useState } from "preact/hooks";
import { defineWords } from "../../../../review/ui/language.js";
import type { UserRow } from "../../api.js";
import { useWorkspace } from "../context.js";
import { FormDialog } from "../form-dialog.js";
import { Picker } from "../picker.js";

const useWords = defineWords(
  { title: (name: string) => `Change the roles of ${name}`, roles: "Roles" },
  { title: (name) => `修改 ${name} 的角色`, roles: "角色" },
);

export function AssignRoles({ user, onClose }: { user: UserRow; onClose(): void }) {
  const words = useWords();
  const { review } = useWorkspace();
  // Only what was ticked or unticked here is changed, whatever else happens to the user meanwhile.
  const [{ name, roles: before }] = useState(user);
  const [chosen, setChosen] = useState(before);
  const title = words.title(name);
  const edits = [
    { do: "user grant", name, roles: chosen.filter((role) => !before.includes(role)) } as const,
    { do: "user revoke", name, roles: before.filter((role) => !chosen.includes(role)) } as const,
  ].filter(({ roles }) => roles.length > 0);
  return (
    <FormDialog
      title={title}
      isReady={edits.length > 0}
      onSubmit={async () => (await review({ title, edits })) && onClose()}
      onClose={onClose}
    >
      <Picker of="roles" label={words.roles} chosen={chosen} onChange={setChosen} />
    </FormDialog>
  );
}
