/** A major version of Apache Shiro. It has a file of its own so that the published types need none of Node's. */
export type ShiroVersion = 1 | 2 | 3;
