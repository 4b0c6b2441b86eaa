import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { defineWords } from "../../ui/language.js";
import { Names } from "../../ui/names.js";
import { GroupAnswer, RoleAnswer, UserAnswer } from "./holder.js";
import { isUrl, linkToName, useQuestion } from "./question.js";
import { useReport } from "./report-context.js";
import { Section } from "./section.js";
import { UrlAnswer } from "./url-answer.js";

const useWords = defineWords(
  {
    label: "A user, a role or a URL",
    placeholder: "A name, /admin/users/7 or https://…",
    method: "HTTP method",
    users: "Users with that in their name",
    roles: "Roles with that in their name",
    nothing: "No user or role has that in its name. A URL starts with / or https://.",
    unseen: "Some accounts could not be read, so such a user may still exist.",
  },
  {
    label: "用户、角色或 URL",
    placeholder: "名称、/admin/users/7 或 https://…",
    method: "HTTP 方法",
    users: "名称包含该文字的用户",
    roles: "名称包含该文字的角色",
    nothing: "没有名称包含该文字的用户或角色。URL 应以 / 或 https:// 开头。",
    unseen: "部分账号未能读取，因此该用户仍可能存在。",
  },
);

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS"];
const PAUSE_MS = 150;

/** The text once the reader has paused, since one answer can take thousands of decisions. */
function useSettled(text: string): string {
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return settled;
}

function Similar({ text, isFound }: { text: string; isFound: boolean }) {
  const [{ data }, words] = [useReport(), useWords()];
  const lists = useMemo(() => {
    const part = text.toLowerCase();
    const similar = (names: string[]) => names.filter((name) => name !== text && name.toLowerCase().includes(part));
    return { roles: similar(data.roles.map(({ name }) => name)), users: similar(data.users.map(([name]) => name)) };
  }, [text]);
  const kinds = (["roles", "users"] as const).filter((kind) => lists[kind].length > 0);
  return (
    <div role="status" class="stack no-print">
      {kinds.map((kind) => (
        <p key={kind}>
          <span class="muted">{words[kind]}</span>{" "}
          <Names names={lists[kind]} most={isFound ? 5 : 20} linkTo={linkToName} />
        </p>
      ))}
      {kinds.length === 0 && !isFound && <p>{`${words.nothing} ${data.about.hasUnseenUsers ? words.unseen : ""}`}</p>}
    </div>
  );
}

export function LookUp() {
  const [report, words] = [useReport(), useWords()];
  const answers = useRef<HTMLDivElement>(null);
  const [question, setQuestion] = useQuestion(() => {
    document.getElementById("look-up")?.scrollIntoView();
    answers.current?.focus({ preventScroll: true });
  });
  const { find = "", method = "GET" } = question;
  const typed = useSettled(find);
  // A name can start or end with a space.
  const text = typed && report.usersByName().has(typed) ? typed : typed.trim();
  const [user, role] = text ? [report.usersByName().get(text), report.rolesByName().get(text)] : [];
  const place = Number(question.group);
  const group = report.data.groups[place - 1];
  return (
    <Section id="look-up" class={text || group ? undefined : "no-print"}>
      <div class="ask no-print">
        <label class="field">
          <span class="muted">{words.label}</span>
          <input
            type="search"
            placeholder={words.placeholder}
            autocomplete="off"
            autocapitalize="off"
            spellcheck={false}
            value={find}
            onInput={(event) => setQuestion({ find: event.currentTarget.value, method })}
          />
        </label>
        {isUrl(text) && (
          <label class="field">
            <span class="muted">{words.method}</span>
            <select
              value={method}
              onChange={(event) => setQuestion({ ...question, method: event.currentTarget.value })}
            >
              {METHODS.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </label>
        )}
      </div>
      <div ref={answers} class="stack answers" tabIndex={-1}>
        {text && !isUrl(text) && <Similar text={text} isFound={Boolean(user ?? role)} />}
        {isUrl(text) && <UrlAnswer url={text} question={question} onChange={setQuestion} />}
        {user && <UserAnswer key={`user ${text}`} user={user} />}
        {role && <RoleAnswer key={`role ${text}`} role={role} />}
        {group && <GroupAnswer key={place} group={group} place={place} />}
      </div>
    </Section>
  );
}
