export type { Reason } from "./base/answer.js";
export { type ErrorCode, ShiroError } from "./base/errors.js";
export type { ShiroVersion } from "./engine/config/shiro-version.js";
export type { Subject } from "./engine/subjects/subject.js";
export { type LoadOptions, loadSecurityManager, type SecurityManager } from "./sources/security-manager.js";
