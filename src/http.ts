export { type Middleware, type ShiroRequest, shiroMiddleware } from "./server/middleware/middleware.js";
export type { HttpOptions } from "./server/middleware/options.js";
