import type { ComponentType } from "preact";
import type { Screen } from "./address.js";
import { UsersScreen } from "./users/users-screen.js";

/** A screen reads its parameters with `useAddress`, and has one `h1`, which gets the focus when someone goes there. */
export const SCREENS: Readonly<Partial<Record<Screen, ComponentType>>> = {
  users: UsersScreen,
};
