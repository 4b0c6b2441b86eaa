import type { Ask, Fact } from "./library/visit.js";

/** A question that a computation asks, with what follows from each answer, or else its result. */
interface Step<T> {
  question?: Readonly<Parameters<Ask>>;
  readonly next: Map<Fact, Step<T>>;
  result?: T;
  /** For a question that tests the path: where each path leads once the tests that directly follow are answered too. */
  afterTests?: Map<Fact, Step<T>>;
}

const MOST_PATHS = 20_000;

/** A filter may compare the path with a hundred patterns, and each path is asked about for many methods and visitors. */
function follow<T>(step: Step<T>, question: Readonly<Parameters<Ask>>, ask: Ask): Step<T> | undefined {
  const [topic, , test] = question;
  if (!test) return step.next.get(ask(...question));
  const path = ask(topic);
  step.afterTests ??= new Map();
  let end: Step<T> | undefined = step.afterTests.get(path) ?? step;
  while (end?.question?.[0] === topic && end.question[2]) end = end.next.get(ask(...end.question));
  if (end && step.afterTests.size < MOST_PATHS) step.afterTests.set(path, end);
  return end;
}

/** Remembers the results of a computation by the answers that it read, so that requests which agree in those share one. */
export function remembering<T extends object>(compute: (ask: Ask) => T): (ask: Ask) => T {
  const root: Step<T> = { next: new Map() };
  return (ask) => {
    let known: Step<T> | undefined = root;
    while (known?.question) known = follow(known, known.question, ask);
    if (known?.result) return known.result;

    let step = root;
    const answers = new Map<string, Fact>();
    const result = compute((topic, name, test) => {
      const key = `${topic} ${name}`;
      if (answers.has(key)) return answers.get(key);
      const fact = ask(topic, name, test);
      const next = step.next.get(fact) ?? { next: new Map() };
      answers.set(key, fact);
      step.question = [topic, name, test];
      step.next.set(fact, next);
      step = next;
      return fact;
    });
    step.result = result;
    return result;
  };
}
