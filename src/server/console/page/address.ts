// The screen and what it shows are in the address's fragment, so that Back, reloading and links work.

import { useLayoutEffect, useState } from "preact/hooks";

export type Screen = "users" | "roles" | "rules" | "try";
export type Parameters = Readonly<Record<string, string | undefined>>;

export function linkTo(screen: Screen, parameters: Parameters = {}): string {
  const given = Object.entries(parameters).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return `#${screen}${given.length > 0 ? `?${new URLSearchParams(given)}` : ""}`;
}

/** Changes the address without a step for Back, as a search does. */
export function replaceAddress(link: string): void {
  history.replaceState(null, "", link);
  dispatchEvent(new Event("hashchange"));
}

export function useAddress(): { readonly screen: string; readonly parameters: Parameters } {
  const [fragment, setFragment] = useState(location.hash);
  useLayoutEffect(() => {
    const follow = () => setFragment(location.hash);
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  const [screen = "", query] = fragment.slice(1).split("?");
  return { screen, parameters: Object.fromEntries(new URLSearchParams(query)) };
}
