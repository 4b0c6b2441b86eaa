import { useAddress } from "../address.js";
import { RoleList } from "./role-list.js";
import { RolePage } from "./role-page.js";

export function RolesScreen() {
  const { parameters } = useAddress();
  return parameters.name ? (
    <RolePage key={parameters.name} name={parameters.name} />
  ) : (
    <RoleList parameters={parameters} />
  );
}
