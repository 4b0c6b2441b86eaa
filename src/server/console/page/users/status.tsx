import { Badge } from "../../../../review/ui/badge.js";
import { defineWords } from "../../../../review/ui/language.js";

const useWords = defineWords({ active: "Active", disabled: "Disabled" }, { active: "正常", disabled: "已停用" });

export function Status({ disabled }: { disabled: boolean }) {
  const words = useWords();
  return disabled ? <Badge tone="doubtful">{words.disabled}</Badge> : <Badge tone="good">{words.active}</Badge>;
}
