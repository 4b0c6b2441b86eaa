// What cannot be seen, and so makes an answer unknown.

import type { Tables } from "./matcher.js";

export const UNKNOWNS: Tables = {
  sentence: {
    "{realm} ({type}) has its accounts in a database": "{realm} 是 {type}，其账号存放在数据库中",
    "{realm} ({type}) has its accounts in an LDAP directory": "{realm} 是 {type}，其账号存放在 LDAP 目录中",
    "{realm} is {type}, a realm whose accounts we cannot see": "{realm} 是 {type}，这里看不到该 realm 的账号",
    "{realm} is {type}, and Shiro asks it too if it is a realm": "{realm} 是 {type}；如果它是 realm，Shiro 也会查询它",
    "Name a file that stands in for it in .shirorc: [realms] {realm} = FILE":
      "请在 .shirorc 中指定一个代替它的文件：[realms] {realm} = FILE",
    "Pass --connect to ask {address}, or name a file that stands in for it in .shirorc: [realms] {realm} = FILE":
      "请加上 --connect 以查询 {address}，或在 .shirorc 中指定一个代替它的文件：[realms] {realm} = FILE",
    "Say what it is in .shirorc: [realms] {realm} = none, or the file that stands in for it":
      "请在 .shirorc 中说明：写 [realms] {realm} = none，或指定代替它的文件",
    "this file has no accounts": "此文件不含账号",
    "Name a file of accounts with --realm, or suppose a user with check-url --role and --perm":
      "请用 --realm 指定账号文件，或用 check-url 的 --role 和 --perm 假设一个用户",
    "we cannot tell which realms the security manager has": "无法确定安全管理器使用了哪些 realm",
    "we do not know how {realm} hashes passwords": "无法得知 {realm} 如何计算密码哈希",
    "{filter} is {type}, and we cannot see what that does": "{filter} 是 {type}，这里看不到它的行为",
    "whether {filter} lets the request through depends on what {method} returns":
      "{filter} 是否放行该请求，取决于 {method} 的返回值",
    "Read its code, and say what {filter} does under [filters] in .shirorc: needsToken, optionalToken, passesAll, anyRole, anyPerm or the name of a stock filter":
      "请阅读其代码，并在 .shirorc 的 [filters] 中说明 {filter} 的行为：needsToken、optionalToken、passesAll、anyRole、anyPerm，或某个内置过滤器的名称",
  },
};
