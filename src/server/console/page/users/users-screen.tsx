import { useAddress } from "../address.js";
import { UserList } from "./user-list.js";
import { UserPage } from "./user-page.js";

export function UsersScreen() {
  const { parameters } = useAddress();
  const { name } = parameters;
  return name === undefined ? <UserList parameters={parameters} /> : <UserPage key={name} name={name} />;
}
