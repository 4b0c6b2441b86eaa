// Finds the users who have the same access, and how wide it is.

import { positionOf } from "../../base/answer.js";
import { getOrCreate } from "../../base/lazy.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { listRoles } from "../../engine/subjects/inventory.js";
import { byWidth, cellOfEach, type Group, getsIn, type Matrix, type ReportRole, type Tally } from "./data.js";

export function groupsAndRoles(engine: Engine, matrix: Matrix): { groups: Group[]; roles: ReportRole[] } {
  const { classes, tallies } = compareColumns(matrix);
  const groups = new Map<number, { columns: number[]; size: number; tally: Tally }>();
  const members = new Map<string, number>();
  for (const [column, { kind, roles, size }] of matrix.columns.entries()) {
    if (kind !== "users") continue;
    const tally = tallies[column] as Tally;
    const group = getOrCreate(groups, classes[column], () => ({ columns: [], size: 0, tally }));
    group.columns.push(column);
    group.size += size;
    for (const role of new Set(roles)) members.set(role, (members.get(role) ?? 0) + size);
  }
  const listings = new Map<string, ReturnType<typeof listRoles>>();
  for (const role of listRoles(engine)) getOrCreate(listings, role.name, () => []).push(role);
  const roles = matrix.columns.flatMap(({ kind, roles: [name = ""] }, column): ReportRole | [] => {
    if (kind !== "role") return [];
    const found = listings.get(name) ?? [];
    const { file = "", line } = found.find((role) => role.file) ?? {};
    return {
      name,
      column,
      permissions: [...new Set(found.flatMap(({ permissions }) => permissions))],
      members: members.get(name) ?? 0,
      tally: tallies[column] as Tally,
      at: positionOf({ file, line }),
    };
  });
  return { groups: [...groups.values()].sort((a, b) => byWidth(a, b) || b.size - a.size), roles: roles.sort(byWidth) };
}

/** Two columns are of one class if no row tells them apart. Which filter refuses someone does not count. */
function compareColumns({ columns, rows }: Matrix): { classes: number[]; tallies: Tally[] } {
  const tallies = columns.map(() => ({ rule: 0, route: 0, permission: 0, everything: false }));
  const classes = columns.map(() => 0);
  for (const { kind, name, cells } of rows) {
    if (cells.length === 0) continue;
    const keys = cells.map(({ extent, only }) => `${extent} ${only}`);
    const kinds = keys.map((key) => keys.indexOf(key));
    const admits = cells.map(getsIn);
    const renumbered = new Map<number, number>();
    const picks = cellOfEach(cells, columns.length);
    for (const [column, tally] of tallies.entries()) {
      const pick = picks[column] as number;
      const key = (classes[column] as number) * cells.length + (kinds[pick] as number);
      if (!renumbered.has(key)) renumbered.set(key, renumbered.size);
      classes[column] = renumbered.get(key) as number;
      if (!admits[pick] || kind === "outside") continue;
      tally[kind]++;
      if (kind === "permission" && /^\*(:\*)*$/.test(name)) tally.everything = true;
    }
  }
  return { classes, tallies };
}
