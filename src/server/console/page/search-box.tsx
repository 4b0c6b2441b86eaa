import { useEffect, useState } from "preact/hooks";

const TYPING_PAUSE_MS = 120;

interface SearchBoxProps {
  readonly label: string;
  readonly placeholder?: string;
  readonly list?: string;
  readonly value: string;
  onChange(value: string): void;
}

/** Reports its text when the typing pauses. */
export function SearchBox({ label, placeholder = label, list, value, onChange }: SearchBoxProps) {
  const [typed, setTyped] = useState<string>();
  useEffect(() => {
    if (typed === undefined) return;
    const timer = setTimeout(() => {
      onChange(typed);
      setTyped((latest) => (latest === typed ? undefined : latest));
    }, TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed, onChange]);
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={placeholder}
      list={list}
      value={typed ?? value}
      onInput={(event) => setTyped(event.currentTarget.value)}
    />
  );
}
