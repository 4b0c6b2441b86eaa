import { defineWords } from "../../../../review/ui/language.js";
import type { Trial } from "../../api.js";
import { linkTo, type Parameters, useAddress } from "../address.js";
import { useCall, useWorkspace } from "../context.js";
import { linesOf } from "../lines-field.js";
import { Problem } from "../problem.js";
import { Answer } from "./answer.js";
import { QuestionForm } from "./question-form.js";

const useWords = defineWords(
  {
    title: "Try it",
    about: "See what the saved configuration would answer, and why. No request is sent to the application.",
    start: "Ask a question to see the answer",
    example: "For example, whether a visitor who is not logged in may open /admin.",
    working: "Working it out…",
  },
  {
    title: "试一试",
    about: "查看已保存的配置会如何判定，以及原因。不会向应用发送任何请求。",
    start: "提出问题，即可看到结果",
    example: "例如：未登录的访客能否打开 /admin。",
    working: "正在判定…",
  },
);

function trialOf({ application, as, user, roles, permissions, url, method, permission }: Parameters): Trial | null {
  if (as === "supposed") {
    const supposed = { roles: linesOf(roles), permissions: linesOf(permissions) };
    return url ? { application, supposed, url, method: method || "GET" } : null;
  }
  const who = { application, user: user || undefined };
  if (permission) return user ? { ...who, permission } : null;
  return url ? { ...who, url, method: method || "GET" } : null;
}

export function TryScreen() {
  const words = useWords();
  const { applications } = useWorkspace().state;
  const asked: Parameters = { application: applications[0], ...useAddress().parameters };
  const trial = trialOf(asked);
  const { data, error, isBusy, reload } = useCall("try", trial);

  function ask(question: Parameters): void {
    const link = linkTo("try", question);
    if (link === location.hash) reload();
    else location.hash = link;
  }

  return (
    <>
      <div>
        <h1>{words.title}</h1>
        <p class="muted">{words.about}</p>
      </div>
      <div class="trial">
        <QuestionForm asked={asked} onAsk={ask} />
        <div aria-live="polite">
          {!trial && (
            <div class="card empty">
              <h2>{words.start}</h2>
              <p class="muted">{words.example}</p>
            </div>
          )}
          {/* The last answer must never stand under a new question. */}
          {trial && isBusy && <p class="card empty muted">{words.working}</p>}
          {trial && !isBusy && (data ? <Answer trial={trial} answer={data} /> : <Problem error={error} />)}
        </div>
      </div>
    </>
  );
}
