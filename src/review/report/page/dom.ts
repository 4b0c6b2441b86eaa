/** Children that are strings become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>> = {},
  ...children: readonly (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  for (const child of children) made.append(child);
  return made;
}

/** Shows a long list a page at a time. */
export class Pager {
  readonly node: HTMLElement;
  readonly #size: number;
  readonly #noun: string;
  readonly #label = element("span");
  readonly #buttons: readonly HTMLButtonElement[];
  #start = 0;

  constructor(noun: string, size: number, changed: () => void) {
    this.#size = size;
    this.#noun = noun;
    const button = (text: string, name: string, step: number) => {
      const made = element("button", { type: "button", "aria-label": `${name} ${noun}` }, text);
      made.addEventListener("click", () => {
        this.#start += step;
        changed();
      });
      return made;
    };
    this.#buttons = [button("‹", "Previous", -size), button("›", "Next", size)];
    this.node = element("span", { class: "pager" }, this.#label, ...this.#buttons);
  }

  reset(): void {
    this.#start = 0;
  }

  page<T>(items: readonly T[]): T[] {
    const shown = items.slice(this.#start, this.#start + this.#size);
    const isWhole = shown.length === items.length;
    this.#label.textContent = `${isWhole ? "" : `${this.#start + 1}–${this.#start + shown.length} of `}${items.length} ${this.#noun}`;
    for (const [i, button] of this.#buttons.entries()) {
      button.hidden = isWhole;
      button.disabled = i === 0 ? this.#start === 0 : this.#start + shown.length >= items.length;
    }
    return shown;
  }
}
