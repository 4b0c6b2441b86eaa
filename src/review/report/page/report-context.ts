import { createContext } from "preact";
import { useContext } from "preact/hooks";
import { getOrCreate, once } from "../../../base/lazy.js";
import { type Cell, type Column, cellAt, type ReportData, type ReportUser, type Row } from "../data.js";
import { UrlAnswers } from "../url-answers.js";

/** The report's data, with the indexes that the page needs. Each is made on first use, so that the page opens at once. */
export class Report {
  readonly data: ReportData;

  constructor(data: ReportData) {
    this.data = data;
  }

  readonly urlAnswers = once(() => new UrlAnswers(this.data));
  readonly usersByName = once(() => new Map(this.data.users.map((user) => [user[0], user])));
  readonly rolesByName = once(() => new Map(this.data.roles.map((role) => [role.name, role])));
  readonly #rowsByKind = new Map<string, Row[]>();

  readonly #usersByColumn = once(() => {
    const found = new Map<number, ReportUser[]>();
    for (const user of this.data.users) getOrCreate(found, user[1], () => []).push(user);
    return found;
  });

  column(index: number): Column {
    return this.data.columns[index] as Column;
  }

  /** The indexes of the columns that pass a test. */
  columnsWhere(test: (column: Column, index: number) => boolean): number[] {
    return this.data.columns.flatMap((column, index) => (test(column, index) ? index : []));
  }

  rows(...kinds: Row["kind"][]): Row[] {
    return getOrCreate(this.#rowsByKind, kinds.join(), () => this.data.rows.filter(({ kind }) => kinds.includes(kind)));
  }

  cell(row: Row, column: number): Cell | undefined {
    return cellAt(row, column, this.data.columns.length);
  }

  usersIn(column: number): readonly ReportUser[] {
    return this.#usersByColumn().get(column) ?? [];
  }

  namesIn(columns: readonly number[]): string[] {
    return columns.flatMap((column) => this.usersIn(column).map(([name]) => name));
  }

  sizeOf(columns: readonly number[]): number {
    return columns.reduce((sum, column) => sum + this.column(column).size, 0);
  }
}

export const ReportContext = createContext<Report | undefined>(undefined);

export function useReport(): Report {
  return useContext(ReportContext) as Report;
}
