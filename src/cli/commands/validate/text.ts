import { plural } from "../../../base/answer.js";
import type { Checked } from "../../../review/lint/check-file.js";
import type { Excerpt } from "../../../review/lint/excerpt.js";
import { excerpts } from "../../../review/lint/excerpt.js";
import type { Finding, Severity } from "../../../review/lint/finding.js";
import { safe } from "../../output/safe-text.js";
import type { Paint, Tone } from "../../output/style.js";

const TONES: Readonly<Record<Severity, Tone>> = { error: "bad", warning: "doubtful", info: "strong" };
/** Of a longer line, only the part around the finding is shown. */
const WIDEST = 110;

export function findingsText(
  checked: readonly Checked[],
  shown: (finding: Finding) => boolean,
  paint: Paint,
): string[] {
  const blocks = checked.flatMap(({ findings, file }) => {
    const excerptAt = excerpts(file);
    return findings.filter(shown).flatMap((finding) => {
      const { rule, severity, line, column, message, remedy, fix } = finding;
      const excerpt = finding.file === file.config.file ? excerptAt(line, column) : undefined;
      return [
        `${paint("strong", `${safe(finding.file)}:${line}:${column}:`)} ${paint(TONES[severity], `${severity}:`)} ${safe(message)} ${paint("faint", `[${rule}]`)}`,
        ...(excerpt?.text.trim() ? excerptText(excerpt, line, paint) : []),
        ...(remedy
          ? [`  ${safe(remedy)}${fix ? paint("faint", ` (${fix.safe ? "--fix" : "--fix-unsafe"})`) : ""}`]
          : []),
        "",
      ];
    });
  });
  return [...blocks, summary(checked, shown)];
}

function excerptText({ text, offset }: Excerpt, line: number, paint: Paint): string[] {
  const start = text.length > WIDEST ? Math.max(0, offset - WIDEST / 2) : 0;
  const [before, after] = [(start > 0 ? "…" : "") + text.slice(start, offset), text.slice(offset, start + WIDEST)];
  const gutter = `  ${line} | `;
  // East Asian characters take two columns.
  const indent = safe(before).replace(/[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uff00-\uff60]/g, "  ").length;
  return [
    paint("faint", gutter) + safe(before + after).trimEnd() + (text.length > start + WIDEST ? "…" : ""),
    `${paint("faint", "| ".padStart(gutter.length))}${" ".repeat(indent)}^`,
  ];
}

export function summary(checked: readonly Checked[], shown: (finding: Finding) => boolean): string {
  const findings = checked.flatMap((one) => one.findings);
  const count = (severity: Severity) => findings.filter((finding) => finding.severity === severity).length;
  const where = checked.length === 1 ? safe(checked[0]?.name ?? "") : plural(checked.length, "file");
  const hidden = findings.every(shown) ? "" : " (listed with --verbose)";
  return `${where}: ${plural(count("error"), "error")}, ${plural(count("warning"), "warning")}, ${count("info")} info${hidden}`;
}
