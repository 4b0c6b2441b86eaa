// Phrases that sentences of several kinds are made of.

import type { Tables } from "./matcher.js";

export const PHRASES: Tables = {
  list: {
    "{item}": "{item}",
    "{item}, {rest:list}": "{item}、{rest}",
    "{item} and {count:number} more": "{item} 以及另外 {count} 个",
  },
  person: {
    "{user}": "{user} ",
    "the supposed user": "假设的用户",
  },
  cite: {
    "": "",
    " ({place:place})": "（{place}）",
  },
  chain: {
    "{filter:filter}": "{filter}",
    "{filter:filter}, {rest:chain}": "{filter}, {rest}",
    "{filter:filter},{rest:chain}": "{filter},{rest}",
  },
  line: {
    "line {line:number}": "第 {line} 行",
    "line {line:number} of {file}": " {file} 第 {line} 行",
  },
  rule: {
    "{pattern} = {chain:chain}": "{pattern} = {chain}",
    "{pattern} = {chain:chain} ({line:line})": "{pattern} = {chain}（{line}）",
    "Shiro's own {pattern} = {chain:chain}": "Shiro 内置的 {pattern} = {chain}",
  },
  rules: {
    "{rule:rule}": "{rule}",
    "{rule:rule}, {rest:rules}": "{rule}、{rest}",
    "{rule:rule} and {count:number} more": "{rule} 以及另外 {count} 条规则",
  },
  noun: {
    user: "用户",
    role: "角色",
    permission: "权限",
    "user name": "用户名",
    "role name": "角色名",
    password: "密码",
    pattern: "路径",
  },
};
