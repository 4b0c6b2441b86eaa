export {
  type Middleware,
  type MiddlewareOptions,
  type ShiroRequest,
  shiroMiddleware,
} from "./server/middleware/middleware.js";
export type { HttpOptions } from "./server/middleware/options.js";
export type { Refusal } from "./server/middleware/refusal.js";
