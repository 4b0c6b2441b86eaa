// Changes to an application's rules that are not saved yet, and the edits that would save them.

import type { Edit } from "../../api.js";

export interface Line {
  readonly pattern: string;
  readonly chain: string;
}

export interface DraftLine extends Line {
  /** A removed rule keeps its place, so that it can be restored. */
  readonly isRemoved?: boolean | undefined;
  /** Set once someone has moved it. The others are always in their saved order. */
  readonly isPlaced?: boolean | undefined;
}

export interface Draft {
  /** The saved rules that the changes were made to. */
  readonly base: readonly Line[];
  readonly lines: readonly DraftLine[];
}

/** A line, and how it differs from the saved rules. */
export interface ComparedLine extends DraftLine {
  /** Counts from 1, without the removed rules. */
  readonly position: number;
  readonly isNew: boolean;
  readonly isMoved: boolean;
  /** The saved chain, if that is another. */
  readonly formerChain: string | undefined;
}

export function draftOf(saved: readonly Line[]): Draft {
  const base = saved.map(({ pattern, chain }) => ({ pattern, chain }));
  return { base, lines: base };
}

export function isBasedOn({ base }: Draft, saved: readonly Line[]): boolean {
  return JSON.stringify(base) === JSON.stringify(draftOf(saved).base);
}

/** A rule that was moved, but is between its former neighbours again, does not count as moved. */
export function compare({ base, lines }: Draft): ComparedLine[] {
  const saved = new Map(base.map(({ pattern, chain }, index) => [pattern, { chain, index }]));
  const nextFixed: number[] = [];
  lines.reduceRight((next, { pattern, isPlaced, isRemoved }, index) => {
    nextFixed[index] = next;
    return isPlaced || isRemoved ? next : (saved.get(pattern)?.index ?? next);
  }, base.length);
  let [position, lastFixed] = [0, -1];
  return lines.map((line, index) => {
    const old = saved.get(line.pattern);
    const stays = old && !line.isRemoved;
    const isMoved = Boolean(stays && line.isPlaced && (old.index < lastFixed || old.index > (nextFixed[index] ?? 0)));
    if (stays && !isMoved) lastFixed = old.index;
    if (!line.isRemoved) position++;
    return { ...line, position, isNew: !old, isMoved, formerChain: old?.chain === line.chain ? undefined : old?.chain };
  });
}

/** Rules are placed from the last to the first, so that the one that each goes before is already in its place. */
export function editsOf(draft: Draft): Edit[] {
  const edits: Edit[] = [];
  let before: string | null = null;
  for (const { pattern, chain, isRemoved, isNew, isMoved, formerChain } of compare(draft).reverse()) {
    if (isRemoved) {
      edits.unshift({ do: "url remove", pattern });
      continue;
    }
    if (formerChain !== undefined) edits.unshift({ do: "url set", pattern, chain });
    if (isNew) edits.push({ do: "url add", pattern, chain, before });
    if (isMoved) edits.push({ do: "url move", pattern, before });
    before = pattern;
  }
  return edits;
}

export function withChange(draft: Draft, pattern: string, change: Partial<DraftLine>): Draft {
  return { ...draft, lines: draft.lines.map((line) => (line.pattern === pattern ? { ...line, ...change } : line)) };
}

export function without(draft: Draft, pattern: string): Draft {
  if (draft.base.some((line) => line.pattern === pattern)) return withChange(draft, pattern, { isRemoved: true });
  return { ...draft, lines: draft.lines.filter((line) => line.pattern !== pattern) };
}

/** Puts a rule at a position, in the place of any with the same pattern. */
export function withLineAt(draft: Draft, { pattern, chain }: Line, position: number): Draft {
  const lines = draft.lines.filter((line) => line.pattern !== pattern);
  const next = lines.filter((line) => !line.isRemoved)[position - 1];
  lines.splice(next ? lines.indexOf(next) : lines.length, 0, { pattern, chain, isPlaced: true });
  return { ...draft, lines };
}

/** The same changes, made to newer rules. Where both sides changed a rule, the draft's side wins. */
export function rebased(draft: Draft, saved: readonly Line[]): Draft {
  let result = draftOf(saved);
  let before: string | undefined;
  for (const { pattern, chain, isRemoved, isNew, isMoved, formerChain } of compare(draft).reverse()) {
    if (isRemoved) {
      result = without(result, pattern);
      continue;
    }
    const theirs = saved.find((line) => line.pattern === pattern);
    const line = isNew || formerChain !== undefined ? { pattern, chain } : theirs;
    if (!line) continue;
    if (theirs && !isMoved && !isNew) {
      if (line !== theirs) result = withChange(result, pattern, line);
    } else {
      const others = result.lines.filter((other) => !other.isRemoved && other.pattern !== pattern);
      const index = others.findIndex((other) => other.pattern === before);
      result = withLineAt(result, line, (index < 0 ? others.length : index) + 1);
    }
    before = pattern;
  }
  return result;
}
