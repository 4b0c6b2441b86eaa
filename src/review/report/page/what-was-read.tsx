import type { ComponentChildren } from "preact";
import { counted, defineWords, number } from "../../ui/language.js";
import { Reasons } from "../../ui/reasons.js";
import { withoutFolders } from "../../ui/short-place.js";
import { Folded } from "./lists.js";
import { useReport } from "./report-context.js";

const useWords = defineWords(
  {
    read: "What was read",
    files: "Sources",
    product: "Product",
    release: "Shiro release",
    assumed: "(assumed: nothing names the release)",
    application: "Application",
    servedAt: "served under",
    realms: "Accounts (realms)",
    noRealm: "None",
    users: (count: number) => counted(count, "user"),
    unlisted: "its users cannot be listed",
    unseen: "What could not be seen",
    incomplete: "An answer that depends on these is marked as unknown, and what they hold is missing from the lists.",
    complete: "The configuration refers to nothing that we could not read.",
    scope: "Checks that the application makes inside its own code are beyond this report.",
  },
  {
    read: "读取范围",
    files: "来源",
    product: "产品",
    release: "Shiro 版本",
    assumed: "（未指明版本，按此版本推定）",
    application: "应用",
    servedAt: "部署路径",
    realms: "账号来源（realm）",
    noRealm: "无",
    users: (count) => `${number(count)} 位用户`,
    unlisted: "无法列出其用户",
    unseen: "未能查看的内容",
    incomplete: "取决于这些内容的结论均标为“未知”，其中的条目也不会出现在各列表中。",
    complete: "配置所引用的内容均已读取。",
    scope: "应用在自身代码内部所做的检查不在本报告范围内。",
  },
);

function Fact({ name, children }: { name: string; children: ComponentChildren }) {
  return (
    <>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </>
  );
}

export function WhatWasRead() {
  const [{ about }, words] = [useReport().data, useWords()];
  return (
    <div class="card stack">
      <h3>{words.read}</h3>
      <dl>
        <Fact name={words.files}>
          {about.files.map((file) => (
            <div key={file}>
              <code>{file}</code>
            </div>
          ))}
        </Fact>
        {about.product && <Fact name={words.product}>{about.product}</Fact>}
        {about.application && (
          <Fact name={words.application}>
            {about.application}{" "}
            {about.contextPath && <span class="muted">{`${words.servedAt} ${about.contextPath}`}</span>}
          </Fact>
        )}
        <Fact name={words.release}>
          {about.release} {about.isReleaseAssumed && <span class="muted">{words.assumed}</span>}
        </Fact>
        <Fact name={words.realms}>
          {about.realms.length === 0 && words.noRealm}
          {about.realms.map(({ name, class: className, users }) => (
            <div key={name}>
              {name}{" "}
              <span class="muted">
                ({className.replace(/.*\./, "")}) · {users === null ? words.unlisted : words.users(users)}
              </span>
            </div>
          ))}
        </Fact>
      </dl>
    </div>
  );
}

export function WhatWasUnseen() {
  const [{ data }, words] = [useReport(), useWords()];
  const unknown = [...data.unknown, ...data.about.skipped].map(withoutFolders);
  return (
    <div class={`card stack ${unknown.length > 0 ? "marked-doubtful" : ""}`}>
      <h3>{words.unseen}</h3>
      {unknown.length > 0 && (
        <Folded items={unknown} onScreen={5}>
          {(shown) => <Reasons reasons={shown} />}
        </Folded>
      )}
      <p class="muted">
        {unknown.length > 0 ? words.incomplete : words.complete} {words.scope}
      </p>
    </div>
  );
}
