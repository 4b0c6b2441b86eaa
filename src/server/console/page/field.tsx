import { useId, useLayoutEffect, useRef } from "preact/hooks";

interface FieldProps {
  readonly label: string;
  readonly value: string;
  /** A line of help under the box. */
  readonly hint?: string | undefined;
  /** The id of a list of suggestions. */
  readonly list?: string;
  readonly type?: "text" | "password";
  readonly autocomplete?: string;
  readonly required?: boolean;
  readonly autofocus?: boolean;
  /** Why the value cannot be used. The browser shows it instead of sending the form. */
  readonly fault?: string | undefined;
  onChange(value: string): void;
}

/** A labelled box for one line of text. */
export function Field({ label, hint, type = "text", autocomplete = "off", fault, onChange, ...rest }: FieldProps) {
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => input.current?.setCustomValidity(fault ?? ""), [fault]);
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <input
        {...rest}
        id={id}
        ref={input}
        type={type as "text"}
        autocomplete={autocomplete}
        aria-describedby={hint && `${id}-hint`}
        autocapitalize="off"
        spellcheck={false}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
      {hint && (
        <p id={`${id}-hint`} class="muted hint">
          {hint}
        </p>
      )}
    </div>
  );
}
