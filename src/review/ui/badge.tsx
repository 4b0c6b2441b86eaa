import type { ComponentChildren } from "preact";
import { defineWords } from "./language.js";

export type Tone = "good" | "bad" | "doubtful" | "plain";

export function Badge({ tone = "plain", children }: { tone?: Tone; children: ComponentChildren }) {
  return <span class={`badge ${tone}`}>{children}</span>;
}

const useWords = defineWords(
  {
    allow: "Allowed",
    partly: "Partly allowed",
    deny: "Denied",
    unknown: "Unknown",
    error: "Error",
    warning: "Warning",
    info: "Note",
  },
  { allow: "允许", partly: "部分允许", deny: "拒绝", unknown: "未知", error: "错误", warning: "警告", info: "提示" },
);

type Outcome = keyof ReturnType<typeof useWords>;

const TONES: Readonly<Record<Outcome, Tone>> = {
  allow: "good",
  partly: "good",
  deny: "bad",
  unknown: "doubtful",
  error: "bad",
  warning: "doubtful",
  info: "plain",
};

/** A verdict, or the severity of a finding. */
export function OutcomeBadge({ outcome }: { outcome: Outcome }) {
  return <Badge tone={TONES[outcome]}>{useWords()[outcome]}</Badge>;
}
