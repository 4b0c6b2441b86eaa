import { useState } from "preact/hooks";
import type { ComparedLine } from "./draft.js";

export type Dragging = ReturnType<typeof useDragging>;

/** Lets a rule be dragged by its handle, and dropped above or below another. */
export function useDragging(move: (line: ComparedLine, position: number) => void) {
  const [dragged, setDragged] = useState<ComparedLine>();
  const [target, setTarget] = useState<{ pattern: string; side: string }>();

  function end(): void {
    setDragged(undefined);
    setTarget(undefined);
  }

  return {
    handleOf: (line: ComparedLine) => ({
      draggable: true,
      onDragStart({ dataTransfer, currentTarget }: DragEvent) {
        const row = (currentTarget as Element).closest("li");
        dataTransfer?.setData("text/plain", line.pattern);
        if (row) dataTransfer?.setDragImage(row, 24, 24);
        setDragged(line);
      },
      onDragEnd: end,
    }),
    rowOf(line: ComparedLine) {
      if (!dragged || line.isRemoved) return {};
      if (line.pattern === dragged.pattern) return { "data-drag": "source" };
      const accept = (event: DragEvent) => {
        event.preventDefault();
        const side = sideOf(event);
        if (target?.pattern !== line.pattern || target.side !== side) setTarget({ pattern: line.pattern, side });
      };
      return {
        "data-drag": target?.pattern === line.pattern ? target.side : undefined,
        onDragEnter: accept,
        onDragOver: accept,
        onDrop(event: DragEvent) {
          event.preventDefault();
          const gap = line.position + Number(sideOf(event) === "below");
          move(dragged, gap > dragged.position ? gap - 1 : gap);
          end();
        },
      };
    },
  };
}

function sideOf({ currentTarget, clientY }: DragEvent): "above" | "below" {
  const { top, height } = (currentTarget as Element).getBoundingClientRect();
  return clientY < top + height / 2 ? "above" : "below";
}
