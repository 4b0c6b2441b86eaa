import { defineWords, number } from "./language.js";

const useWords = defineWords(
  { more: (count: number) => `and ${number(count)} more` },
  { more: (count) => `另有 ${number(count)} 个` },
);

interface NamesProps {
  readonly names: readonly string[];
  /** How many there are, if `names` has only the first. */
  readonly total?: number;
  readonly most?: number;
  readonly linkTo?: (name: string) => string;
}

/** Users or roles, in a row that stays short however many there are. */
export function Names({ names, total = names.length, most = 8, linkTo }: NamesProps) {
  const words = useWords();
  const shown = names.slice(0, most);
  return (
    <span class="names">
      {shown.map((name) =>
        linkTo ? (
          <a key={name} class="chip" href={linkTo(name)}>
            {name}
          </a>
        ) : (
          <span key={name} class="chip">
            {name}
          </span>
        ),
      )}
      {total > shown.length && <span class="muted">{words.more(total - shown.length)}</span>}
    </span>
  );
}
