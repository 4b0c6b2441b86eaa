import type { ComponentType } from "preact";
import type { Screen } from "./address.js";
import { RolesScreen } from "./roles/roles-screen.js";
import { RulesScreen } from "./rules/rules-screen.js";
import { TryScreen } from "./try/try-screen.js";
import { UsersScreen } from "./users/users-screen.js";

/** A screen reads its parameters with `useAddress`, and has one `h1`, which gets the focus when someone goes there. */
export const SCREENS: Readonly<Record<Screen, ComponentType>> = {
  users: UsersScreen,
  roles: RolesScreen,
  rules: RulesScreen,
  try: TryScreen,
};
