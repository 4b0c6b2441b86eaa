// Who gets one URL, and why.

import { useMemo } from "preact/hooks";
import { ShiroError } from "../../../base/errors.js";
import { getOrCreate } from "../../../base/lazy.js";
import type { Ruling } from "../../../engine/urls/evaluator.js";
import { Explanation } from "../../ui/explanation.js";
import { defineWords } from "../../ui/language.js";
import { Names } from "../../ui/names.js";
import { Reasons, Sentence } from "../../ui/reasons.js";
import { ShortPlace, withoutFolders } from "../../ui/short-place.js";
import { ANONYMOUS, LOGGED_IN, type Outcome } from "../data.js";
import { outcomeOfRuling } from "../outcomes.js";
import { linkTo, type Question } from "./question.js";
import { type Report, useReport } from "./report-context.js";
import { Line, useVisitorWords } from "./who.js";

const useWords = defineWords(
  {
    who: "Who gets in",
    why: "Why",
    rule: "Decided by the rule",
    roles: "Anyone with just one of these roles:",
    role: "A user with the role",
    forUser: "Explain it for one user",
    noUser: "This report has no user of that name.",
    disabled: "This account is disabled, so its owner can only come as a visitor who is not logged in.",
    unknown: "Unknown: this page cannot decide every case. Run this, and add --user NAME to ask for a user:",
    address:
      "The answer depends on the client's address, and this one is for 127.0.0.1. For another, run this with --ip ADDRESS:",
    follow: "Look up where it leads:",
    unseen: "Users whom this report could not list may get in too.",
  },
  {
    who: "谁能访问",
    why: "原因",
    rule: "适用规则：",
    roles: "仅凭单个角色：",
    role: "拥有此角色的用户：",
    forUser: "查看某个用户的判定过程",
    noUser: "本报告中没有这个用户。",
    disabled: "此账号已停用，其所有者只能以未登录访客的身份访问。",
    unknown: "未知：本页无法判定所有情况。请运行以下命令，加上 --user 用户名 可查询某个用户：",
    address: "结果取决于客户端地址，此处按 127.0.0.1 判定。如需查询其他地址，请运行以下命令并加上 --ip 地址：",
    follow: "查询跳转后的地址：",
    unseen: "本报告未能列出的用户也可能有权访问。",
  },
);

/** The columns that get the same answer. */
interface Share {
  readonly outcome: Outcome;
  readonly columns: number[];
}

function answerFor(report: Report, url: string, method: string) {
  try {
    const decide = report.urlAnswers().ask(url, method);
    const shares = new Map<string, Share>();
    for (const column of report.columnsWhere(({ kind }) => kind !== "disabled")) {
      const outcome = outcomeOfRuling(decide(column, report.usersIn(column)[0]));
      getOrCreate(shares, JSON.stringify(outcome), () => ({ outcome, columns: [] })).columns.push(column);
    }
    const isAllowed = ({ outcome }: Share) => Number(outcome.extent === "allow");
    return { decide, shares: [...shares.values()].sort((a, b) => isAllowed(b) - isAllowed(a)) };
  } catch (error) {
    if (error instanceof ShiroError) return error;
    throw error;
  }
}

/** A real user makes a clearer example than a supposed one, unless nobody needs to log in. */
function exampleOf(report: Report, { columns }: Share): number {
  const [first = ANONYMOUS] = columns;
  return first === ANONYMOUS ? first : (columns.find((one) => report.column(one).kind === "users") ?? first);
}

function Command({ lead, url, method }: { lead: string; url: string; method: string }) {
  const { command } = useReport().data.about;
  return (
    <p class="notice doubtful">
      {lead}
      <code class="command">{`${command}${method === "GET" ? "" : ` --method ${method}`} '${url.replaceAll("'", "'\\''")}'`}</code>
    </p>
  );
}

function Sharers({ share: { outcome, columns }, asked }: { share: Share; asked: Question }) {
  const isAllowed = outcome.extent === "allow";
  const most = isAllowed ? 8 : 3;
  const [report, words, visitors] = [useReport(), useWords(), useVisitorWords()];
  const roles = new Map(
    columns.flatMap((one) =>
      report.column(one).kind === "role" ? [[report.column(one).roles.join(), one] as const] : [],
    ),
  );
  const names = useMemo(() => report.namesIn(columns), [columns]);
  const linkFor = (column: number | undefined) => linkTo({ ...asked, visitor: `${column}` });
  if (columns.length === report.columnsWhere(({ kind }) => kind !== "disabled").length)
    return <>{isAllowed ? visitors.everyone : visitors.all}</>;
  return (
    <div class="combinations">
      {columns.includes(ANONYMOUS) && <a href={linkFor(ANONYMOUS)}>{visitors.anonymous}</a>}
      {names.length > 0 && (
        <div>
          <strong>{visitors.users(names.length)}</strong>{" "}
          <Names names={names} most={most} linkTo={(user) => linkTo({ ...asked, user })} />
        </div>
      )}
      {roles.size > 0 && (
        <div>
          <span class="muted">{words.roles}</span>{" "}
          <Names names={[...roles.keys()]} most={most} linkTo={(role) => linkFor(roles.get(role))} />
        </div>
      )}
      {columns.includes(LOGGED_IN) && <a href={linkFor(LOGGED_IN)}>{visitors.noRole}</a>}
    </div>
  );
}

/** The rule that takes the request, and its handler. */
function Taker({ reasons }: Pick<Ruling, "reasons">) {
  const words = useWords();
  return (
    <>
      {reasons
        .filter(({ code }, index) => index === 0 || code === "handler")
        .map((item) => (
          <p key={item.code}>
            {item.code === "rule" && <span class="muted">{words.rule} </span>}
            {item.code === "rule" ? <code class="name">{item.message}</code> : <Sentence text={item.message} />}{" "}
            <ShortPlace at={item} />
          </p>
        ))}
    </>
  );
}

interface UrlAnswerProps {
  readonly url: string;
  readonly question: Question;
  onChange(question: Question): void;
}

export function UrlAnswer({ url, question, onChange }: UrlAnswerProps) {
  const [report, words, visitors] = [useReport(), useWords(), useVisitorWords()];
  const { method = "GET" } = question;
  const answer = useMemo(() => answerFor(report, url, method), [url, method]);
  const heading = (
    <h3>
      <code>{`${method} ${url}`}</code>
    </h3>
  );
  if (answer instanceof ShiroError)
    return (
      <article class="card stack">
        {heading}
        <div class="notice bad">
          <Reasons reasons={answer.reasons} />
        </div>
      </article>
    );
  const { decide, shares } = answer;
  const asked = { find: url, method };
  const named = report.usersByName().get(question.user ?? "");
  const linked = report.data.columns[Number(question.visitor)] && Number(question.visitor);
  const column = named?.[1] ?? linked ?? exampleOf(report, shares[0] as Share);
  const user = named ?? report.usersIn(column)[0];
  const { kind, roles } = report.column(column);
  const ruling = decide(column, user);
  const onward = shares.find(({ outcome }) => outcome.extent === "redirect")?.outcome.location;
  const visitor = { anonymous: visitors.anonymous, login: visitors.noRole, role: `${words.role} ${roles[0]}` };
  return (
    <article class="card stack">
      {heading}
      <Taker reasons={ruling.reasons} />
      {shares.some(({ outcome }) => outcome.extent === "unknown") && (
        <Command lead={words.unknown} url={url} method={method} />
      )}
      {report.urlAnswers().readsAddress(ruling) && <Command lead={words.address} url={url} method={method} />}
      <div class="columns">
        <div class="part-of-answer sharers">
          <h4>{words.who}</h4>
          {shares.map((share) => (
            <Line key={share.columns[0]} outcome={share.outcome}>
              <Sharers share={share} asked={asked} />
            </Line>
          ))}
          {onward && (
            <p>
              {words.follow} <a href={linkTo({ find: onward, method })}>{onward}</a>
            </p>
          )}
          {report.data.about.hasUnseenUsers && <p class="muted">{words.unseen}</p>}
        </div>
        <div class="part-of-answer why">
          <h4>{words.why}</h4>
          <input
            type="search"
            class="no-print"
            aria-label={words.forUser}
            placeholder={words.forUser}
            value={question.user ?? ""}
            onInput={(event) => onChange({ ...question, user: event.currentTarget.value })}
          />
          {question.user && !named ? (
            <p class="muted">{words.noUser}</p>
          ) : (
            <>
              <Line outcome={outcomeOfRuling(ruling)}>
                <strong>{kind === "users" || kind === "disabled" ? <bdi>{user?.[0]}</bdi> : visitor[kind]}</strong>
              </Line>
              {kind === "disabled" && <p class="notice">{words.disabled}</p>}
              <Explanation reasons={ruling.reasons.map(withoutFolders)} asked={user ? [user[0]] : roles} />
            </>
          )}
        </div>
      </div>
    </article>
  );
}
