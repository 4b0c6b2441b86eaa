import { defineWords } from "../../../review/ui/language.js";
import { Reasons } from "../../../review/ui/reasons.js";
import type { CallError } from "./call.js";
import { Few } from "./few.js";

const useWords = defineWords(
  { noAnswer: "The console does not answer. Check that it is still running." },
  { noAnswer: "控制台没有响应，请确认它仍在运行。" },
);

/** Why a call failed. */
export function Problem({ error }: { error: CallError | undefined }) {
  const words = useWords();
  if (!error) return null;
  return (
    <div class="notice bad" role="alert">
      {error.reasons.length > 0 ? (
        <Few items={error.reasons} first={10}>
          {(shown) => <Reasons reasons={shown} />}
        </Few>
      ) : (
        words.noAnswer
      )}
    </div>
  );
}
