import { useState } from "preact/hooks";
import { defineWords } from "../../../../review/ui/language.js";
import { Reasons } from "../../../../review/ui/reasons.js";
import { linkTo, useAddress } from "../address.js";
import { ApplicationChooser } from "../application-chooser.js";
import { useWorkspace } from "../context.js";
import { Dialog } from "../dialog.js";
import { Field } from "../field.js";
import { Problem } from "../problem.js";
import { Conflict } from "./conflict.js";
import { draftOf, isBasedOn, rebased } from "./draft.js";
import { DraftBar } from "./draft-bar.js";
import { Glossary } from "./glossary.js";
import { OtherFindings } from "./other-findings.js";
import { RuleList } from "./rule-list.js";
import { Upstreams } from "./upstreams.js";
import { useDraft } from "./use-draft.js";
import { useSavedRules, useStagedRules } from "./use-rules.js";

const useWords = defineWords(
  {
    rules: "Rules",
    order: "Each request is decided by the first rule that matches its path, from the top.",
    loading: "Loading the rules…",
    incomplete: "Some of this could not be determined",
    newApplication: "New application",
    aboutNew: "Applications share their users and roles. Each has its own rules and upstreams.",
    unsaved: "This application is new. It will exist once you save its first rule.",
    name: "Name",
    cancel: "Cancel",
    proceed: "Continue",
  },
  {
    rules: "规则",
    order: "从上到下，第一条与路径匹配的规则决定请求的结果。",
    loading: "正在加载规则…",
    incomplete: "部分内容无法确定",
    newApplication: "新建应用",
    aboutNew: "各应用共用用户和角色，但有各自的规则和上游。",
    unsaved: "这是一个新应用，保存第一条规则后才会创建。",
    name: "名称",
    cancel: "取消",
    proceed: "继续",
  },
);

export function RulesScreen() {
  const words = useWords();
  const { state } = useWorkspace();
  const { parameters } = useAddress();
  const [isNaming, setNaming] = useState(false);
  const application = parameters.application ?? state.applications[0];

  function go(chosen: string): void {
    setNaming(false);
    location.hash = linkTo("rules", { application: chosen });
  }

  return (
    <>
      <div class="row spread">
        <div>
          <h1>{words.rules}</h1>
          <p class="muted">{words.order}</p>
        </div>
        <div class="row applications">
          <ApplicationChooser value={application} onChange={go} />
          {state.takesApplications && !state.readOnly && (
            <button type="button" onClick={() => setNaming(true)}>
              {words.newApplication}
            </button>
          )}
        </div>
      </div>
      <Glossary />
      <RulesOf key={application} application={application} />
      {isNaming && <NameDialog onName={go} onClose={() => setNaming(false)} />}
    </>
  );
}

function RulesOf({ application }: { application: string | undefined }) {
  const words = useWords();
  const { state } = useWorkspace();
  const [kept, keep] = useDraft(application);
  const draft = state.readOnly ? undefined : kept;
  const saved = useSavedRules(application);
  const isInConflict = Boolean(draft && saved.data && !isBasedOn(draft, saved.data.rules));
  const staged = useStagedRules(application, isInConflict ? undefined : draft);
  if (!saved.data) return saved.error ? <Problem error={saved.error} /> : <p class="muted">{words.loading}</p>;

  const { rules, upstreams } = saved.data;
  const checked = isInConflict || staged.error ? undefined : (staged.data ?? saved.data);
  return (
    <>
      {saved.isNew && <p class="notice">{words.unsaved}</p>}
      {checked && checked.unknown.length > 0 && (
        <div class="notice doubtful">
          <strong>{words.incomplete}</strong>
          <Reasons reasons={checked.unknown} />
        </div>
      )}
      <div class={`stack staging${draft && staged.isBusy ? " checking" : ""}`} aria-busy={saved.isBusy}>
        {draft && isInConflict && (
          <Conflict base={draft.base} saved={rules} onRebase={() => keep(rebased(draft, rules))} />
        )}
        <RuleList
          application={application}
          draft={draft ?? draftOf(rules)}
          isStaged={draft !== undefined}
          checked={checked?.rules ?? []}
          onChange={state.readOnly || isInConflict ? undefined : keep}
        />
        {draft && (
          <DraftBar
            application={application}
            draft={draft}
            revision={isInConflict ? undefined : saved.revision}
            check={staged}
            onEnd={() => keep()}
          />
        )}
      </div>
      {checked && checked.findings.length > 0 && <OtherFindings findings={checked.findings} />}
      {!saved.isNew && <Upstreams application={application} upstreams={upstreams} />}
    </>
  );
}

function NameDialog({ onName, onClose }: { onName(name: string): void; onClose(): void }) {
  const words = useWords();
  const [name, setName] = useState("");
  return (
    <Dialog title={words.newApplication} onClose={onClose}>
      <form
        class="stack"
        onSubmit={(event) => {
          event.preventDefault();
          onName(name.trim());
        }}
      >
        <p class="muted">{words.aboutNew}</p>
        <Field label={words.name} value={name} onChange={(typed) => setName(typed.trimStart())} required />
        <div class="actions">
          <button type="button" onClick={onClose}>
            {words.cancel}
          </button>
          <button type="submit" class="primary">
            {words.proceed}
          </button>
        </div>
      </form>
    </Dialog>
  );
}
