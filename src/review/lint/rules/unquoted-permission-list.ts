import { looksLikeAction } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "unquoted-permission-list",
  severity: "warning",
  role: "cause",
  summary: "A permission with a comma lacks its quotes",
  explanation: "`doc:read,write:7` is two grants: `doc:read`, for every document, and `write:7`.",
  before: "[roles]\nstaff = doc:read,write:7\n",
  after: '[roles]\nstaff = "doc:read,write:7"\n',
  *check(file) {
    for (const { grants } of file.accounts().roleLines()) {
      const index = grants.findIndex(({ text, at }, i) => {
        const before = grants[i - 1];
        if (!before?.text.includes(":") || !at.line || text === "") return false;
        const glued = at.line === before.at.line && at.column === (before.at.column ?? 0) + before.text.length + 1;
        // If the previous permission also starts with an action, as read:doc does, that is the file's style and not a
        // split list.
        return looksLikeAction(text)
          ? !looksLikeAction(before.text) && (glued || !text.includes(":"))
          : glued && !text.includes(":");
      });
      const [before, piece] = [grants[index - 1], grants[index]];
      if (!before || !piece) continue;
      yield {
        at: before.at,
        message: `without quotes these are separate grants: ${before.text}, and ${piece.text} by itself`,
        remedy: `Put the whole permission in quotes, as in "${before.text},${piece.text}"`,
      };
    }
  },
} satisfies LintRule;
