// The console's calls, made as its page makes them.
import { expect } from "vitest";
import { call, service, soon } from "./http.js";
import { BIN } from "./workspace.js";

export const EVERYONE = { text: "", offset: 0, limit: 100 };

/** A client of the console at `url`. `replies` collects every body that it gets. */
export function clientOf(url, options = {}) {
  const { origin, pathname } = new URL(url);
  const replies = [];
  const send = async (name, json = {}) => {
    const response = await call(origin, `${pathname}api/${name}`, { ...options, json });
    replies.push(response.text);
    return response;
  };
  const ask = async (name, input) => {
    const { status, json } = await send(name, input);
    expect({ status, reasons: status === 200 ? [] : json.reasons }).toEqual({ status: 200, reasons: [] });
    return json;
  };
  const propose = async (...edits) => ({ revision: (await ask("state")).revision, edits });
  return {
    replies,
    send,
    ask,
    propose,
    save: async (...edits) => ask("save", await propose(...edits)),
    names: async (search) => (await ask("users", { ...EVERYONE, ...search })).items.map(({ name }) => name),
    /** The status of a call that fails, and the code of its first reason. */
    async refusal(name, input) {
      const { status, json } = await send(name, input);
      return `${status} ${json.reasons?.[0].code}`;
    },
    async logIn(username, password = `${username}-secret`) {
      const { token } = await ask("login", { username, password });
      return { ...clientOf(url, { ...options, headers: { authorization: `Bearer ${token}` } }), token };
    },
  };
}

/** `shiro-cli console` in a workspace, for one test. */
export async function consoleIn({ folder }, args = [], env = {}) {
  const running = await service([BIN, "console", "--json", ...args], { cwd: folder, env });
  return { ...running, ...clientOf(running.url) };
}

export function expectLogged({ log }, entry) {
  return soon(() => expect(log).toContainEqual(expect.objectContaining({ time: expect.any(String), ...entry })));
}

export const grant = (name, ...roles) => ({ do: "user grant", name, roles });
