// Real directory servers on loopback. directories/*-entries.js say who is in them.
export { ldif } from "./directories/ldif.js";
export { startOpenldap } from "./directories/openldap.js";
export { passwordOf } from "./directories/people.js";
export { startSamba } from "./directories/samba.js";
