// What `diff` says about an edit, where the review does not word it itself.

import type { Tables } from "./matcher.js";

export const CHANGES: Tables = {
  cause: {
    "{pattern} = {chain:chain}": "{pattern} = {chain}",
    "paths that no rule matches": "没有规则匹配的路径",
  },
  someone: {
    "any other user": "其他任何用户",
    "a user with no role": "没有任何角色的用户",
    "a user with {held:list}": "拥有 {held} 的用户",
    "a user named {name}": "名为 {name} 的用户",
    "someone with role {role}": "拥有角色 {role} 的人",
  },
  compared: {
    access: "访问权限",
    "the logins": "登录情况",
    "any request": "任何请求",
    "the grants of role {role}": "角色 {role} 的授权",
    "requests for {cause:cause}": "对 {cause} 的请求",
  },
  sentence: {
    "{cause:cause}": "{cause}",
    "{cause:cause} (added)": "{cause}（新增）",
    "{cause:cause} (removed)": "{cause}（已删除）",
    "{cause:cause} (was {chain:chain})": "{cause}（原为 {chain}）",
    "{cause:cause} (takes paths from another rule)": "{cause}（接管了另一条规则的路径）",
    "paths with {what:oddity}": "含有{what}的路径",
    accounts: "账号",
    "upstream {prefix}": "上游 {prefix}",
    "{who:someone}": "{who}",
    "{who:someone} (remembered)": "{who}（通过“记住我”识别）",
    "account enabled: {users:list}": "账号已启用：{users}",
    "account disabled: {users:list}": "账号已停用：{users}",
    "can now log in: {users:list}": "将可以登录：{users}",
    "any password now logs in: {users:list}": "任何密码都将可以登录：{users}",
    "no longer does any password log in: {users:list}": "不再是任何密码都能登录：{users}",
    "password changed, or is stored differently: {users:list}": "密码或其存储方式已改变：{users}",
    "the role gains {permissions:list}, which changes nothing for today's users":
      "该角色获得 {permissions}，对现有用户没有影响",
    "the role loses {permissions:list}, which changes nothing for today's users":
      "该角色失去 {permissions}，对现有用户没有影响",
    "these requests can now start a session": "这些请求将可以创建会话",
    "these requests can no longer start a session": "这些请求将无法创建会话",
    "{scheme} credentials now log in": "{scheme} 凭据将可以用于登录",
    "{scheme} credentials no longer log in": "{scheme} 凭据将无法用于登录",
    "the login form at {url} now logs users in": "{url} 的登录表单将可以用于登录",
    "the login form at {url} no longer logs anyone in": "{url} 的登录表单将无法用于登录",
    "requests for {prefix}, with their users' identities, now go to {to:list}":
      "对 {prefix} 的请求将连同用户身份转发到 {to}",
    "requests for {prefix}, with their users' identities, now go to {to:list} instead of {from:list}":
      "对 {prefix} 的请求将连同用户身份转发到 {to}，不再转发到 {from}",
    "requests for {prefix}, with their users' identities, still go to {to:list}, by another line":
      "对 {prefix} 的请求仍会连同用户身份转发到 {to}，但依据的是另一行配置",
    "requests for {prefix}, with their users' identities, no longer go to {from:list}, but to the gateway's --upstream if it has one":
      "对 {prefix} 的请求及用户身份不再转发到 {from}；如果网关设置了 --upstream，则转发到那里",
    "cannot compare {what:compared}: {why:sentence}": "无法比较{what}：{why}",
    "cannot examine the edit: {why:sentence}": "无法分析此变更：{why}",
    "cannot validate the result: {why:sentence}": "无法检查变更后的配置：{why}",
    "{application} had no rules before, so all that it allows is new":
      "{application} 此前没有规则，因此它允许的一切都是新增的",
    "{application} has no rules left": "{application} 已没有任何规则",
    "Shiro would not start before this edit": "在此变更之前 Shiro 无法启动",
    "the realm reads its tables with its own queries": "该 realm 使用自定义的查询读取数据表",
    "role {role}": "角色 {role}",
  },
};
