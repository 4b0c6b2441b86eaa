// Does to a file what the words of a remedy say, as an operator would who takes them literally.

import { editDistance } from "../../src/base/suggest.ts";

const KEY = /^(?:\\.|[^\s=])+/;

/** Each form of instruction, and its edit. A line is a list, so that the numbers in later instructions stay right. */
const INSTRUCTIONS = [
  [/^Write (\/.*?) as its pattern/, (file, pattern) => file.change((text) => text.replace(KEY, () => pattern))],
  [/^(?:Add|Put) (.+ = .+) (above|below|in place of) line (\d+)/, (file, ...rest) => file.put(...rest)],
  [/^Move this rule above line (\d+)/, (file, line) => file.put(file.take(file.line), "above", line)],
  [/^Move line (\d+) to the place of line (\d+)/, (file, from, to) => file.put(file.take(from), "in place of", to)],
  [
    /^So that people can still log in, put (?:line (\d+)|(.+ = .+)) above (.+) as well/,
    (file, line, rule, pattern) => file.putAboveRule(rule ?? file.take(line), pattern),
  ],
  [/^Remove (?:this line|the comment)\b/, (file) => file.take(file.line)],
  [
    /(?:^Remove|, and remove) lines? (\d+(?:, \d+)*)/,
    (file, lines) => lines.split(", ").map((line) => file.take(line)),
  ],
  [
    /^Write (.+) in place of the first (\w+), and remove the rest/,
    (file, step, name) =>
      file.change((text) => {
        let seen = 0;
        return text.replace(new RegExp(`(, )?\\b${name}\\b(\\[.*?\\])?`, "g"), (_, comma = "") =>
          seen++ === 0 ? comma + step : "",
        );
      }),
  ],
  [
    /^Write (.+) in place of (\w+\[.*?\])(?:, and add (\S+) to (roles\[.*)\])?$/,
    (file, steps, step, role, roles) =>
      file.change((text) => (role ? text.replace(roles, `${roles}, ${role}`) : text).replace(step, () => steps)),
  ],
  [
    /^Set (\w+\.?[\w.]* = \S+(?: and [\w.]+ = \S+)*)(?: at the end of \[main\])?$/,
    (file, settings) => file.appendToMain(settings.split(" and ")),
  ],
  [/^Did you mean (\S+)\?/, (file, meant) => file.change((text) => replaceNearest(text, meant))],
];

/** The text after the instructions that the remedy starts with, or undefined if it starts with none that we can follow. */
export function followInstructions(text, { line, remedy }) {
  const file = new EditedFile(text, line);
  let followed = false;
  for (const sentence of remedy.split(/\. (?=[A-Z])/)) {
    const found = INSTRUCTIONS.filter(([form]) => form.test(sentence));
    if (found.length === 0) break;
    for (const [form, edit] of found) edit(file, ...form.exec(sentence).slice(1));
    followed = true;
  }
  return followed ? file.text() : undefined;
}

/** The arguments of each command that the remedy prints. */
export function commandsIn(remedy) {
  return [...remedy.matchAll(/shiro-cli (.+?)(?= and then |$)/g)].map(([, command]) =>
    command.match(/(?:'[^']*'|\\.|[^\s'])+/g).map((word) => word.replace(/'([^']*)'|\\(.)/g, "$1$2")),
  );
}

function replaceNearest(text, meant) {
  const words = text.match(meant.includes(".") ? /[\w.]+/g : /\w+/g);
  const [nearest] = words.toSorted((a, b) => editDistance(a, meant) - editDistance(b, meant));
  return text.replace(nearest, () => meant);
}

class EditedFile {
  #lines;

  constructor(text, line) {
    this.line = line;
    this.#lines = text.split("\n").map((own) => ({ above: [], own: [own], below: [] }));
  }

  text() {
    return this.#lines.flatMap(({ above, own, below }) => [...above, ...own, ...below]).join("\n");
  }

  change(edit) {
    this.put(edit(this.take(this.line)), "in place of", this.line);
  }

  take(line) {
    return this.#lines[line - 1].own.pop();
  }

  put(text, where, line) {
    this.#lines[line - 1][where === "in place of" ? "own" : where] = [text];
  }

  putAboveRule(text, pattern) {
    const lists = this.#lines.flatMap(({ above, own, below }) => [above, own, below]);
    lists.find(([first]) => first?.startsWith(`${pattern} `)).unshift(text);
  }

  appendToMain(settings) {
    const headers = this.#lines.filter(({ own }) => own[0]?.startsWith("["));
    const main = headers.findIndex(({ own }) => own[0] === "[main]");
    if (main < 0) this.#lines[0].above.push("[main]", ...settings);
    else (headers[main + 1] ?? this.#lines.at(-1)).above.push(...settings);
  }
}
