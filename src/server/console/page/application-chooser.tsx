import { useId } from "preact/hooks";
import { defineWords } from "../../../review/ui/language.js";
import { useWorkspace } from "./context.js";

const useWords = defineWords({ application: "Application" }, { application: "应用" });

interface ChooserProps {
  readonly value: string | undefined;
  onChange(application: string): void;
}

/** Shows nothing where there is no choice. */
export function ApplicationChooser({ value, onChange }: ChooserProps) {
  const words = useWords();
  const id = useId();
  const names = [...new Set([...useWorkspace().state.applications, ...(value === undefined ? [] : [value])])];
  if (names.length < 2) return null;
  return (
    <div class="field">
      <label for={id}>{words.application}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {names.map((name) => (
          <option key={name} value={name}>
            {name}
          </option>
        ))}
      </select>
    </div>
  );
}
