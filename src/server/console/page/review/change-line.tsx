import { counted, defineWords, number } from "../../../../review/ui/language.js";
import { Place, Sentence } from "../../../../review/ui/reasons.js";
import type { AccessChange } from "../../api.js";

export type Way = "gain" | "lose";

const MOST_PERMISSIONS = 12;

const useWords = defineWords(
  {
    gain: {
      account: "New account",
      login: "Can now log in",
      role: (isOne: boolean): string => `${isOne ? "Gets" : "Get"} the role`,
      permissions: (isOne: boolean): string => `${isOne ? "Gets" : "Get"} permission for`,
      open: "Can now open",
      send: (methods: string) => `Can now send ${methods} to`,
    },
    lose: {
      account: "Account is removed",
      login: "Can no longer log in",
      role: (isOne: boolean): string => `${isOne ? "Loses" : "Lose"} the role`,
      permissions: (isOne: boolean): string => `${isOne ? "Loses" : "Lose"} permission for`,
      open: "Can no longer open",
      send: (methods: string) => `Can no longer send ${methods} to`,
    },
    everything: "everything",
    more: (count: number) => `and ${number(count)} more`,
    similar: "and similar addresses",
    methods: (methods: string) => `With ${methods}.`,
    otherMethods: "unusual methods",
    from: (ip: string) => `When coming from an address such as ${ip}.`,
    remembered: {
      all: "For these users, only when they are remembered but not logged in.",
      some: "For some of these users, only when they are remembered but not logged in.",
    },
    merged: (count: number) => `Also ${counted(count, "other kind")} of request, each for some of these people.`,
    applications: (names: readonly string[]) => `In ${names.join(", ")}.`,
  },
  {
    gain: {
      account: "新建账号",
      login: "将可以登录",
      role: () => "获得角色",
      permissions: () => "获得权限",
      open: "将可以访问",
      send: (methods) => `将可以用 ${methods} 访问`,
    },
    lose: {
      account: "账号被删除",
      login: "将无法登录",
      role: () => "失去角色",
      permissions: () => "失去权限",
      open: "将无法访问",
      send: (methods) => `将无法用 ${methods} 访问`,
    },
    everything: "所有操作",
    more: (count) => `另有 ${number(count)} 项`,
    similar: "及同类地址",
    methods: (methods) => `请求方法：${methods}。`,
    otherMethods: "不常用的方法",
    from: (ip) => `限来自 ${ip} 等地址的请求。`,
    remembered: { all: "限通过“记住我”识别而未登录时。", some: "其中部分用户限通过“记住我”识别而未登录时。" },
    merged: (count) => `另有 ${number(count)} 类请求，各涉及其中部分人。`,
    applications: (names) => `所在应用：${names.join("、")}。`,
  },
);

/** One thing that is gained or lost, in plain words, and the line that causes it. */
export function ChangeLine({ way, change }: { way: Way; change: AccessChange }) {
  const words = useWords();
  const { what, cause, applications } = change;
  const request = what?.is === "request" ? what : undefined;
  const limits = [
    request?.methods.includes("GET") && words.methods(listOf(request.methods, words.otherMethods)),
    request?.ip && words.from(request.ip),
    request?.remembered && words.remembered[request.remembered],
    request?.otherKinds && words.merged(request.otherKinds),
    applications && (request || !what) && words.applications(applications),
  ].filter(Boolean);
  const hasCause = what?.is !== "account" && what?.is !== "login";
  return (
    <li>
      <div>
        <What way={way} change={change} />
      </div>
      {limits.length > 0 && <div class="remedy">{limits.join(" ")}</div>}
      {hasCause && (
        <div class="place cause">
          {what?.is !== "role" && <Sentence text={cause.text} />} <Place at={cause} />
        </div>
      )}
    </li>
  );
}

function listOf(methods: readonly (string | null)[], unusual: string): string {
  return methods.map((method) => method ?? unusual).join(", ");
}

function What({ way, change: { what, message, userCount } }: { way: Way; change: AccessChange }) {
  const words = useWords();
  const verbs = words[way];
  switch (what?.is) {
    case undefined:
      return <Sentence text={message} />;
    case "account":
    case "login":
      return <>{verbs[what.is]}</>;
    case "role":
      return (
        <>
          {verbs.role(userCount === 1)} <code>{what.role}</code>
        </>
      );
    case "permissions": {
      const hidden = what.permissions.length - MOST_PERMISSIONS;
      return (
        <span class="names">
          {verbs.permissions(userCount === 1)}{" "}
          {what.permissions
            .slice(0, MOST_PERMISSIONS)
            .map((one) =>
              one === "*" ? <strong key={one}>{words.everything} (*)</strong> : <code key={one}>{one}</code>,
            )}
          {hidden > 0 && words.more(hidden)}
        </span>
      );
    }
    case "request": {
      const methods = listOf(what.methods, words.otherMethods);
      const isOpening = methods === "" || what.methods.includes("GET");
      return (
        <>
          {isOpening ? verbs.open : verbs.send(methods)} <code>{what.url}</code>{" "}
          {what.isExample && <span class="remedy">{words.similar}</span>}
        </>
      );
    }
  }
}
