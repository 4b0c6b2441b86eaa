import { useId } from "preact/hooks";

interface LinesFieldProps {
  readonly label: string;
  readonly hint: string;
  readonly rows: number;
  readonly value: string;
  onChange(value: string): void;
}

/** A labelled box for roles or permissions. Each has its own line, since a comma may be a part of one. */
export function LinesField({ label, hint, onChange, ...rest }: LinesFieldProps) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <textarea
        {...rest}
        id={id}
        aria-describedby={`${id}-hint`}
        autocapitalize="off"
        spellcheck={false}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
      <p id={`${id}-hint`} class="muted hint">
        {hint}
      </p>
    </div>
  );
}

export function linesOf(text = ""): string[] {
  return text
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
}
