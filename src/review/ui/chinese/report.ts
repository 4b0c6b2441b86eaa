// What the report says in its cells, and about a route.

import type { Tables } from "./matcher.js";

export const REPORT: Tables = {
  need: {
    "role {role}": "角色 {role}",
    "permission {permission}": "权限 {permission}",
    "roles {names:allOf}": "角色 {names}",
    "permissions {names:allOf}": "权限 {names}",
    "role {first} or {rest:anyOf}": "角色 {first} 或 {rest}",
    "permission {first} or {rest:anyOf}": "权限 {first} 或 {rest}",
    "({need:need})": "（{need}）",
  },
  allOf: {
    "{name}": "{name}",
    "{name} and {rest:allOf}": "{name} 和 {rest}",
  },
  anyOf: {
    "{name}": "{name}",
    "{name} or {rest:anyOf}": "{name} 或 {rest}",
  },
  needs: {
    "{need:need}": "{need}",
    "{need:need}, if Shiro checks it": "{need}（前提是 Shiro 会检查）",
    "{need:need} and {rest:needs}": "{need}，以及{rest}",
  },
  access: {
    "{needs:needs}": "{needs}",
    anonymous: "无需登录",
    "guests only": "仅限未登录的访客",
    "any user": "任何已登录用户",
    nobody: "无人可以访问",
    unknown: "未知",
    "unknown; asks for {needs:needs}": "未知；要求{needs}",
    "unknown, but not anonymous": "未知，但未登录的访客不能访问",
    "unknown, but not anonymous; asks for {needs:needs}": "未知，但未登录的访客不能访问；要求{needs}",
  },
  accessByMethod: {
    "{methods:methods}: {access:access}": "{methods}：{access}",
    "{methods:methods}: {access:access}; {rest:accessByMethod}": "{methods}：{access}；{rest}",
  },
  route: {
    "{access:access}": "{access}",
    "{access:accessByMethod}": "{access}",
    "{access:access}; anonymous at {method:method} {url}": "{access}；但 {method} {url} 无需登录",
  },
  sentence: {
    unknown: "未知",
    "{methods:methods}": "{methods}",
    "over https": "通过 https 访问",
    "over port {port:number}": "通过端口 {port} 访问",
    "from addresses such as {address}": "来自 {address} 等地址的请求",
    "At least one account needs a stronger password": "至少有一个账号需要更强的密码",
    "this page cannot tell what these roles grant": "本页无法确定这些角色授予什么",
    "the request tries to log in, and this page holds no password": "该请求试图登录，而本页不含任何密码",
    "this page cannot run the code of the filter {filter}": "本页无法运行过滤器 {filter} 的代码",
  },
};
