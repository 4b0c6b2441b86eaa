import type { Position } from "../../base/answer.js";
import { Place } from "./reasons.js";

/** Leaves the folders out of a place. Those of a Java file would fill several lines of every row. */
export function withoutFolders<T extends Partial<Position>>(item: T): T {
  return { ...item, file: item.file?.replace(/.*[\\/](?=.)/, "") };
}

export function ShortPlace({ at }: { at: Partial<Position> }) {
  return <Place at={withoutFolders(at)} />;
}
