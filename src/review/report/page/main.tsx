import { render } from "preact";
import { useEffect, useState } from "preact/hooks";
import { browserLanguage, defineWords, type Language, LanguageContext, useLanguage } from "../../ui/language.js";
import { LanguageSwitch } from "../../ui/language-switch.js";
import { FindingSection } from "./findings.js";
import { LookUp } from "./look-up.js";
import { GroupSection, RoleSection } from "./people.js";
import { Report, ReportContext, useReport } from "./report-context.js";
import { RowSection } from "./rows.js";
import { type SectionId, useTitles } from "./section.js";
import { Summary } from "./summary.js";

const useWords = defineWords(
  { title: "Access review", made: "Made on", sections: "Sections", print: "Print" },
  { title: "访问权限审查报告", made: "生成于", sections: "目录", print: "打印" },
);

function Page({ onLanguage }: { onLanguage(language: Language): void }) {
  const [report, words, titles] = [useReport(), useWords(), useTitles()];
  const { about, users, roles } = report.data;
  const date = new Date(about.date).toLocaleString(useLanguage() === "zh" ? "zh-CN" : "en-GB", {
    dateStyle: "long",
    timeStyle: "short",
    timeZone: "UTC",
  });
  useEffect(() => {
    document.title = `${words.title}: ${about.config}`;
  }, [words]);
  const sections = [
    ["summary", <Summary key="summary" />],
    ["look-up", <LookUp key="look-up" />],
    ["rules", <RowSection key="rules" id="rules" />],
    ["routes", report.rows("route").length > 0 && <RowSection key="routes" id="routes" />],
    ["groups", users.length > 0 && <GroupSection key="groups" />],
    ["roles", roles.length > 0 && <RoleSection key="roles" />],
    ["permissions", report.rows("permission").length > 0 && <RowSection key="permissions" id="permissions" />],
    ["findings", <FindingSection key="findings" />],
  ] satisfies [SectionId, unknown][];
  const shown = sections.filter(([, content]) => content);
  return (
    <>
      <header class="row spread">
        <div>
          <h1>{words.title}</h1>
          <p class="muted">
            <code>{about.config}</code> · {words.made} <time dateTime={about.date}>{date} UTC</time>
          </p>
        </div>
        <div class="row no-print">
          <LanguageSwitch onChange={onLanguage} />
          <button type="button" onClick={() => print()}>
            {words.print}
          </button>
        </div>
      </header>
      <nav class="no-print" aria-label={words.sections}>
        {shown.map(([id]) => (
          <a key={id} href={`#${id}`}>
            {titles[id]}
          </a>
        ))}
      </nav>
      <main>{shown.map(([, content]) => content)}</main>
    </>
  );
}

function App({ report }: { report: Report }) {
  const [language, setLanguage] = useState(browserLanguage);
  return (
    <LanguageContext.Provider value={language}>
      <ReportContext.Provider value={report}>
        <Page onLanguage={setLanguage} />
      </ReportContext.Provider>
    </LanguageContext.Provider>
  );
}

const data = JSON.parse(document.getElementById("data")?.textContent ?? "");
render(<App report={new Report(data)} />, document.getElementById("report") as HTMLElement);
