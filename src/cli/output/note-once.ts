import { getOrCreate } from "../../base/lazy.js";
import type { Printer } from "./printer.js";

const printed = new WeakMap<Printer, Set<string>>();

/** Prints a note that several steps of one command may each have reason to give. */
export function noteOnce(print: Printer, note: string | undefined): void {
  const notes = getOrCreate(printed, print, () => new Set<string>());
  if (note === undefined || notes.has(note)) return;
  notes.add(note);
  print.note(note);
}
