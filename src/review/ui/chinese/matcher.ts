// Reads a sentence by a table of templates. `{user}` stands for a name, which is copied as it is. `{roles:list}` stands
// for text of one of the kinds in `VERBATIM`, or for a phrase from the table of that name.

/** Tables by name. Each leads from an English template to its translation, which has the same holes without kinds. */
export type Tables = Readonly<Record<string, Readonly<Record<string, string>>>>;

interface Reading {
  readonly end: number;
  readonly text: string;
}

interface Template {
  readonly parts: readonly (string | { readonly hole: string; readonly kind: string })[];
  readonly translation: string;
}

/** Each step is at most one pass over the text, so this limit makes the whole linear in it. */
const MOST_STEPS = 6000;
const DEEPEST = 60;

const VERBATIM: Readonly<Record<string, RegExp>> = {
  number: /\d+/y,
  quoted: /[^"]*/y,
  place: /[^()]+/y,
  filter: /[\w$@-]+(?:\[[^\]]*\]|\([^)]*\))?/y,
  method: /[A-Z]+/y,
  // A command ends where prose goes on.
  command: /shiro-cli (?:(?!\. | (?:and|or|to|for|if|in|on|with|which|first|again|instead)\b).)*/y,
};

/** A name is one word, or a few that the engine's lower-case words cannot be mistaken for, such as `Domain Admins`. */
const NAMES = [/\S+/y, /(?:[\p{Lu}\p{Lo}][\p{L}\d-]* ){1,3}[\p{Lu}\p{Lo}]\S*/uy];
/** How much of a word's end may belong to the template, as `'s` or `),` does. */
const LONGEST_ENDING = 2;
/** Where a name could stand, these are the engine's words, unless the caller knows of such a name. */
const PRONOUNS = /^(?:nobody|anyone|it|this|none|accounts)$/i;

export class Matcher {
  readonly #topics: readonly Tables[];
  readonly #parsed = new Map<string, readonly Template[]>();

  constructor(topics: readonly Tables[]) {
    this.#topics = topics;
  }

  /** The only translation by the table `kind` that leaves all `names` as they are. Undefined for none, or several. */
  translate(kind: string, text: string, names: readonly string[]): string | undefined {
    let steps = 0;

    const read = (kind: string, at: number, depth: number): Reading[] => {
      if (depth > DEEPEST) steps = MOST_STEPS;
      if (++steps > MOST_STEPS) return [];
      if (kind === "name") return readName(text, at, names);
      const pattern = VERBATIM[kind];
      if (pattern) return readVerbatim(pattern, text, at);
      return this.#templates(kind).flatMap((template) => follow(template, 0, at, {}, depth));
    };

    function follow(
      template: Template,
      index: number,
      at: number,
      values: Readonly<Record<string, string>>,
      depth: number,
    ): Reading[] {
      const part = template.parts[index];
      if (part === undefined) {
        if (++steps > MOST_STEPS) return [];
        return [{ end: at, text: template.translation.replace(/\{(\w+)\}/g, (_, hole) => values[hole] ?? "") }];
      }
      if (typeof part === "string")
        return text.startsWith(part, at) ? follow(template, index + 1, at + part.length, values, depth) : [];
      return read(part.kind, at, depth + 1).flatMap((value) =>
        follow(template, index + 1, value.end, { ...values, [part.hole]: value.text }, depth),
      );
    }

    const whole = read(kind, 0, 0).filter(({ end }) => end === text.length);
    const keepsNames = (translation: string) => names.every((name) => count(name, translation) >= count(name, text));
    const [only, other] = new Set(whole.map((reading) => reading.text).filter(keepsNames));
    return steps > MOST_STEPS || other !== undefined ? undefined : only;
  }

  #templates(kind: string): readonly Template[] {
    const templates =
      this.#parsed.get(kind) ?? this.#topics.flatMap((tables) => Object.entries(tables[kind] ?? {}).map(parse));
    this.#parsed.set(kind, templates);
    return templates;
  }
}

function parse([english, translation]: [string, string]): Template {
  const parts = english.split(/\{([\w:]+)\}/).map((part, index) => {
    const [hole = "", kind = "name"] = part.split(":");
    return index % 2 === 0 ? part : { hole, kind };
  });
  return { parts: parts.filter((part) => part !== ""), translation };
}

function readVerbatim(pattern: RegExp, text: string, at: number): Reading[] {
  pattern.lastIndex = at;
  const found = pattern.exec(text)?.[0];
  return found === undefined ? [] : [{ end: at + found.length, text: found }];
}

function readName(text: string, at: number, names: readonly string[]): Reading[] {
  const found = new Set(names.filter((name) => name !== "" && text.startsWith(name, at)));
  for (const { text: word } of NAMES.flatMap((pattern) => readVerbatim(pattern, text, at))) {
    for (let cut = 0; cut <= LONGEST_ENDING && cut < word.length; cut++) {
      const name = word.slice(0, word.length - cut);
      if (!PRONOUNS.test(name) && (cut === 0 || /\W/.test(word.charAt(name.length)))) found.add(name);
    }
  }
  return [...found].map((name) => ({ end: at + name.length, text: name }));
}

/** How often `name` is in `text`, other than as a part of a longer word. */
function count(name: string, text: string): number {
  const pieces = text.split(name);
  return pieces.slice(1).filter((after, i) => !/\w/.test((pieces[i] as string).slice(-1) + after.charAt(0))).length;
}
