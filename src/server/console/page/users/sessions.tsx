import { useRef, useState } from "preact/hooks";
import { counted, defineWords, number, useLanguage } from "../../../../review/ui/language.js";
import { Reasons } from "../../../../review/ui/reasons.js";
import type { SessionRow } from "../../api.js";
import { type CallError, call } from "../call.js";
import { useCall, useWorkspace } from "../context.js";
import { Dialog } from "../dialog.js";
import { Few } from "../few.js";
import { Problem } from "../problem.js";

const useWords = defineWords(
  {
    title: "Sessions",
    unreachable: "This console cannot see who is logged in or locked.",
    why: "Why not?",
    none: "This user is not logged in anywhere.",
    kinds: { session: "Logged in", remember: "Remembered" },
    since: (kind: string, created: string) => `${kind} since ${created}`,
    times: (lastSeen: string, expires: string) => `Last seen ${lastSeen}. Expires ${expires}.`,
    refresh: "Refresh",
    revoke: "Revoke",
    revokeAll: "Revoke all",
    askOne: (user: string) => `Revoke this session of ${user}?`,
    askAll: (user: string) => `Revoke all sessions of ${user}?`,
    effect: "This takes effect at once. The user can log in again, unless the account is disabled.",
    own: "This is your own account, so you may be logged out of this console too.",
    cancel: "Cancel",
    revoked: (count: number) => `Revoked ${counted(count, "session")}.`,
    lock: "Too many wrong passwords lock an account for a while.",
    unlock: "Unlock",
    unlocked: (user: string) => `${user} is unlocked.`,
    notLocked: (user: string) => `${user} was not locked.`,
  },
  {
    title: "会话",
    unreachable: "此控制台无法查看登录和锁定情况。",
    why: "查看原因",
    none: "该用户当前没有在任何地方登录。",
    kinds: { session: "登录于", remember: "“记住我”始于" },
    since: (kind, created) => `${kind} ${created}`,
    times: (lastSeen, expires) => `最近活动：${lastSeen}；到期：${expires}`,
    refresh: "刷新",
    revoke: "撤销",
    revokeAll: "全部撤销",
    askOne: (user) => `撤销 ${user} 的这个会话？`,
    askAll: (user) => `撤销 ${user} 的全部会话？`,
    effect: "撤销立即生效。只要账号未停用，该用户仍可重新登录。",
    own: "这是你自己的账号，你可能也会退出此控制台。",
    cancel: "取消",
    revoked: (count) => `已撤销 ${number(count)} 个会话。`,
    lock: "密码输错次数过多时，账号会被暂时锁定。",
    unlock: "解锁",
    unlocked: (user) => `已解锁 ${user}。`,
    notLocked: (user) => `${user} 并未被锁定。`,
  },
);

export function Sessions({ user }: { user: string }) {
  const words = useWords();
  const { noSessions } = useWorkspace().state;
  if (!noSessions) return <LiveSessions user={user} />;
  return (
    <section class="card stack">
      <h2>{words.title}</h2>
      <p class="muted">{words.unreachable}</p>
      <details>
        <summary>{words.why}</summary>
        <Reasons reasons={[noSessions]} />
      </details>
    </section>
  );
}

function LiveSessions({ user }: { user: string }) {
  const words = useWords();
  const { state, announce } = useWorkspace();
  const { data, error, reload } = useCall("sessions", { user });
  /** The session that is about to be revoked. Without an `id`, all of them are. */
  const [doomed, setDoomed] = useState<{ id?: string }>();
  const [failure, setFailure] = useState<CallError>();
  const refresh = useRef<HTMLButtonElement>(null);
  const canEdit = state.readOnly === null;
  const sessions = data?.sessions ?? [];

  function act(work: Promise<string>): void {
    setFailure(undefined);
    setDoomed(undefined);
    work.then(announce, setFailure).then(reload);
  }
  const revoke = () =>
    act(
      call("revoke", { user, ...doomed }).then(({ revoked }) => {
        // The button that has the focus goes away with its session.
        refresh.current?.focus();
        return words.revoked(revoked);
      }),
    );
  const unlock = () =>
    act(call("unlock", { user }).then(({ unlocked }) => words[unlocked ? "unlocked" : "notLocked"](user)));

  return (
    <section class="card stack">
      <div class="row spread">
        <h2>{words.title}</h2>
        <div class="row">
          <button ref={refresh} type="button" onClick={reload}>
            {words.refresh}
          </button>
          {canEdit && sessions.length > 0 && (
            <button type="button" class="danger" onClick={() => setDoomed({})}>
              {words.revokeAll}
            </button>
          )}
        </div>
      </div>
      <Problem error={failure ?? error} />
      {data && sessions.length === 0 && <p class="muted">{words.none}</p>}
      <Few items={sessions}>
        {(shown) =>
          shown.map((one) => (
            <Session key={one.id} session={one} onRevoke={canEdit ? () => setDoomed({ id: one.id }) : undefined} />
          ))
        }
      </Few>
      {canEdit && (
        <div class="account-action">
          <p class="remedy">{words.lock}</p>
          <button type="button" onClick={unlock}>
            {words.unlock}
          </button>
        </div>
      )}
      {doomed && (
        <Dialog title={words[doomed.id ? "askOne" : "askAll"](user)} onClose={() => setDoomed(undefined)}>
          <p>{words.effect}</p>
          {user === state.viewer && <p class="notice doubtful">{words.own}</p>}
          <div class="actions">
            <button type="button" onClick={() => setDoomed(undefined)}>
              {words.cancel}
            </button>
            <button type="button" class="primary" onClick={revoke}>
              {doomed.id ? words.revoke : words.revokeAll}
            </button>
          </div>
        </Dialog>
      )}
    </section>
  );
}

function Session({ session, onRevoke }: { session: SessionRow; onRevoke: (() => void) | undefined }) {
  const words = useWords();
  const language = useLanguage();
  const time = (moment: string) =>
    new Date(moment).toLocaleString(language, { dateStyle: "medium", timeStyle: "short" });
  return (
    <div class="session">
      <div>
        <p>{words.since(words.kinds[session.kind], time(session.created))}</p>
        <p class="remedy">{words.times(time(session.lastSeen), time(session.expires))}</p>
      </div>
      {onRevoke && (
        <button type="button" onClick={onRevoke}>
          {words.revoke}
        </button>
      )}
    </div>
  );
}
