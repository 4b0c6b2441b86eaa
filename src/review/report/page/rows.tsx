// The sections that list rules, routes and permissions, each with who gets in.

import { defineWords } from "../../ui/language.js";
import { Findings, Sentence } from "../../ui/reasons.js";
import { ShortPlace } from "../../ui/short-place.js";
import type { Row } from "../data.js";
import { Table } from "./lists.js";
import { useReport } from "./report-context.js";
import { Filtered, Section, useTitles } from "./section.js";
import { Who } from "./who.js";

const useWords = defineWords(
  {
    leads: {
      rules:
        "The first rule whose pattern matches a request decides it. In a pattern, * stands for one part of a path, and ** for any number of parts.",
      routes:
        "A route is an address that the application's code answers. A request must pass a URL rule first, and then the checks written on that code.",
      permissions:
        "Every permission that a role grants or that a rule or route asks for. The application's code may check others too.",
    },
    headings: {
      rules: ["Paths", "Who gets in"],
      routes: ["Route", "Who gets in"],
      permissions: ["Permission", "Who holds it"],
    },
    outside: "Paths that may never get to Shiro's rules, such as",
    others: "Every other path",
    needs: "Needs:",
  },
  {
    leads: {
      rules: "请求由第一条与其匹配的规则决定。模式中的 * 代表路径中的一段，** 代表任意多段。",
      routes: "路由是应用代码响应的地址。请求须先通过 URL 规则，再通过写在该代码上的检查。",
      permissions: "角色授予的、以及规则或路由要求的所有权限。应用代码还可能检查其他权限。",
    },
    headings: { rules: ["路径", "谁能访问"], routes: ["路由", "谁能访问"], permissions: ["权限", "谁拥有"] },
    outside: "可能不经过 Shiro 规则的路径，例如",
    others: "其余所有路径",
    needs: "要求：",
  },
);

export const ROWS_OF = { rules: ["outside", "rule"], routes: ["route"], permissions: ["permission"] } as const;
const ON_PAPER = { rules: 200, routes: 100, permissions: 20 };
const ON_SCREEN = { rules: 40, routes: 20, permissions: 10 };

export function RowName({ row: { kind, name, at } }: { row: Row }) {
  const words = useWords();
  if (kind === "rule" && !at.file) return <strong>{words.others}</strong>;
  return (
    <>
      {kind === "outside" && `${words.outside} `}
      <code class="name">{name}</code>
    </>
  );
}

/** A row's name, what is written for it, and where. */
export function RowHeading({ row }: { row: Row }) {
  const { kind, detail, handler, at } = row;
  return (
    <>
      <RowName row={row} />
      <div class="source">
        {kind === "rule" && detail && <code>{detail}</code>}
        {kind === "outside" && <Sentence text={detail} />}
        {handler?.map((text) => (
          <code key={text}>{text}</code>
        ))}
        <ShortPlace at={at} />
      </div>
    </>
  );
}

function textsOf({ name, detail, handler = [], asks, at }: Row): string[] {
  return [name, detail, ...handler, ...asks.roles, ...asks.permissions, at.file ?? ""];
}

export function RowSection({ id }: { id: keyof typeof ROWS_OF }) {
  const [report, words] = [useReport(), useWords()];
  const cells = (row: Row) => [
    <RowHeading key="what" row={row} />,
    <div key="who" class="outcomes">
      {row.kind === "route" && row.detail !== "anonymous" && (
        <p>
          <span class="muted">{words.needs}</span> <Sentence text={row.detail} kind="route" />
        </p>
      )}
      <Who row={row} />
      {row.findings && (
        <Findings findings={row.findings.map((finding) => ({ ...finding, remedy: undefined, file: "" }))} />
      )}
    </div>,
  ];
  return (
    <Section id={id} lead={words.leads[id]}>
      <Filtered title={useTitles()[id]} items={report.rows(...ROWS_OF[id])} textsOf={textsOf}>
        {(rows) => (
          <Table
            items={rows}
            headings={words.headings[id]}
            cells={cells}
            onScreen={ON_SCREEN[id]}
            onPaper={ON_PAPER[id]}
          />
        )}
      </Filtered>
    </Section>
  );
}
