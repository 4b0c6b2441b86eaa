import type { ComponentChildren, ComponentType } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { defineWords } from "../../../../review/ui/language.js";
import { linkTo, type Screen, useAddress } from "../address.js";
import { useWorkspace } from "../context.js";
import { Banners } from "./banners.js";
import { Brand, useTitle } from "./brand.js";
import type { Connection } from "./connection.js";

const useWords = defineWords(
  {
    screens: { users: "Users", roles: "Roles", rules: "Rules", try: "Try it" },
    skip: "Skip to the content",
    navigation: "Screens",
    viewer: "Logged in as",
    logOut: "Log out",
  },
  {
    screens: { users: "用户", roles: "角色", rules: "规则", try: "试一试" },
    skip: "跳到主要内容",
    navigation: "页面",
    viewer: "当前用户",
    logOut: "退出登录",
  },
);

interface FrameProps {
  readonly connection: Connection;
  readonly screens: Readonly<Partial<Record<Screen, ComponentType>>>;
  readonly languageSwitch: ComponentChildren;
}

export function Frame({ connection, screens, languageSwitch }: FrameProps) {
  const words = useWords();
  const { state } = useWorkspace();
  const { screen, parameters } = useAddress();
  const names = Object.keys(screens) as Screen[];
  const current = names.find((name) => name === screen) ?? "users";
  const Shown = screens[current];
  const main = useRef<HTMLElement>(null);
  useTitle(parameters.name, words.screens[current]);

  function focusHeading(): void {
    const target = main.current?.querySelector("h1") ?? main.current;
    target?.setAttribute("tabindex", "-1");
    target?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }

  // The first screen leaves the focus at the top, as a page that has just loaded does.
  const hasShown = useRef(false);
  useEffect(() => {
    if (hasShown.current) focusHeading();
    hasShown.current = true;
  }, [current, parameters.name]);

  return (
    <>
      <header class="top">
        <button type="button" class="skip" onClick={focusHeading}>
          {words.skip}
        </button>
        <div class="inside">
          <Brand />
          <p class="config muted">
            <code>{state.config}</code> <span class="chip">{state.release}</span>
          </p>
          {state.viewer !== null && (
            <p class="viewer">
              <span class="visually-hidden">{words.viewer} </span>
              <bdi>{state.viewer}</bdi>
            </p>
          )}
          <div class="account">
            {state.viewer !== null && (
              <button type="button" class="quiet" onClick={connection.logOut}>
                {words.logOut}
              </button>
            )}
            {languageSwitch}
          </div>
          <nav aria-label={words.navigation}>
            {names.map((name) => (
              <a key={name} href={linkTo(name)} aria-current={name === current ? "page" : undefined}>
                {words.screens[name]}
              </a>
            ))}
          </nav>
        </div>
      </header>
      <main ref={main} class="inside stack">
        <Banners error={connection.error} />
        {Shown && <Shown />}
      </main>
    </>
  );
}
