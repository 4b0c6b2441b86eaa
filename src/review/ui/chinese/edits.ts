// The errors, warnings and remedies of the edits of users, roles and rules.

import type { Tables } from "./matcher.js";

export const EDITS: Tables = {
  unwritable: {
    "a line break or another control character": "换行符或其他控制字符",
    "space at either end, which Shiro drops even inside quotes": "首尾空格，即使加了引号 Shiro 也会去掉",
    "a backslash, space at either end, or # ; or a separator at its start": "反斜杠或首尾空格，或以 #、; 或分隔符开头",
  },
  sentence: {
    "there is no {noun:noun} named {name}": "没有名为 {name} 的{noun}",
    "there is a {noun:noun} named {name} already": "已存在名为 {name} 的{noun}",
    "Check the name": "请检查名称",
    "Enable the account to let them log in": "启用该账号后才能登录",
    "Run {command:command}": "请运行：{command}",
    "For example: {command:command}": "例如：{command}",
    "Choose another name, or open that user to change their password or roles":
      "请换一个名称，或打开该用户修改其密码或角色",
    "Choose another name, or open that role to add permissions": "请换一个名称，或打开该角色添加权限",
    "a {noun:noun} name cannot be empty, have space at either end, or hold a control character":
      "{noun}名不能为空，首尾不能有空格，也不能包含控制字符",
    "Choose another": "请换一个",
    "role {role} is not defined, so it grants no permission": "角色 {role} 未定义，因此不授予任何权限",
    'Shiro would take "{text:quoted}" for one {noun:noun}, exactly as it is written':
      "Shiro 会把“{text}”原样当作一个{noun}",
    "Enter each one separately, without quotes or extra spaces. Only a command can save it as it is":
      "请逐项分开填写，不要带引号或多余的空格。如确需原样保存，只能使用命令行",
    '"{permission:quoted}" is one permission: its spaces are part of its names':
      "“{permission}”是一项权限，其中的空格是名称的一部分",
    '"{permission:quoted}" is one permission: {list} is a list in the middle of it':
      "“{permission}”是一项权限，{list} 是它中间的一个列表",
    "If you meant several, put each on a line of its own": "如果想表示多项权限，请每行填写一项",
    "{user} does not have role {role}": "{user} 没有角色 {role}",
    "{user} has {first}, {rest:list}": "{user} 拥有 {first}、{rest}",
    "{pattern} still asks for {role}, which nobody has now": "{pattern} 仍要求 {role}，但已没有人拥有它",
    "Change the rule": "请修改该规则",
    "role {role} has no grant {permission}": "角色 {role} 没有 {permission} 这项授权",
    "It has it through {wider}: revoke that, and grant what should remain":
      "该权限来自 {wider}：请撤销它，再添加需要保留的权限",
    "It has {permissions:list}": "它拥有 {permissions}",
    "It has none": "它没有任何权限",
    "role {role} still has {permission}, through {wider}": "角色 {role} 仍通过 {wider} 拥有 {permission}",
    "Write it as parts with colons between, such as doc:read": "请用冒号分隔各段，例如 doc:read",
    "nothing was changed, because the result would be taken for a template": "未做任何更改，因为结果会被当作模板",
    "a shiro.ini cannot hold a role without a permission": "shiro.ini 无法保存没有任何权限的角色",
    "Name one, or just grant the role to a user: it needs no line of its own":
      "请填写一项权限，或直接把该角色分配给用户，无需单独定义",
    "a shiro.ini cannot hold this {noun:noun}: it has {why:unwritable}": "shiro.ini 无法保存此{noun}：它含有{why}",
    "a shiro.ini cannot hold this {noun:noun}, or its value: it has {why:unwritable}":
      "shiro.ini 无法保存此{noun}或它的值：其中含有{why}",
    'a shiro.ini cannot hold the {noun:noun} "{name:quoted}": it has {why:unwritable}':
      "shiro.ini 无法保存{noun}“{name}”：它含有{why}",
    "the line for {name} has a quote that is never closed": "{name} 所在的行有未闭合的引号",
    "Mend line {line:number} first": "请先修正第 {line} 行",
    "Shiro does not ask {realm}, so these accounts have no effect": "Shiro 不会查询 {realm}，因此这些账号不起作用",
    "Add {realm} to securityManager.realms": "请把 {realm} 加入 securityManager.realms",
    "only the account in {realm} is disabled: {others:list} may still log {user} in, with the roles that they have here":
      "只停用了 {realm} 中的账号：{user} 仍可能通过 {others} 登录，并保有这里的角色",
    "only the account in {realm} is disabled: {others:list} may still log {user} in, without the roles that they have here":
      "只停用了 {realm} 中的账号：{user} 仍可能通过 {others} 登录，但不再拥有这里的角色",
    "If there is an account of that name too, disable it where it is kept": "如果那里也有同名账号，请在那里将其停用",
    "{user} cannot be disabled, because the realm's matcher takes any password":
      "无法停用 {user}，因为该 realm 的密码匹配器接受任何密码",
    "{user} cannot be disabled, because the realm's matcher is the application's own code":
      "无法停用 {user}，因为该 realm 的密码匹配器是应用自己的代码",
    "Remove the account instead": "请改为删除该账号",
    "the realm compares clear text, so Java Shiro would let in someone who reads and types all that is now stored for {user}":
      "该 realm 按明文比较密码，如果有人读到并完整输入现在为 {user} 存储的内容，Java Shiro 仍会让其登录",
    "{user} stays disabled": "{user} 仍处于停用状态",
    "a pattern that does not start with / never matches": "不以 / 开头的路径永远不会匹配",
    "Write {text}": "请写成 {text}",
    "a rule needs a pattern with no space around it, and a chain": "规则需要一个首尾没有空格的路径，以及一条过滤器链",
    "a rule needs a chain": "规则需要一条过滤器链",
    "there is a rule for {pattern} already": "{pattern} 已有规则",
    "Edit that rule instead": "请直接编辑那条规则",
    "there is no rule for {pattern}": "没有 {pattern} 的规则",
    "Someone may have removed it. Look at the rules again": "它可能已被他人删除，请重新查看规则",
    "a rule cannot go before or after itself": "规则不能排在它自己之前或之后",
    "Name another rule": "请指定另一条规则",
    "earlier rules may hide part of {pattern}: {why:sentence}": "前面的规则可能遮住 {pattern} 的一部分：{why}",
    "{earlier} comes first, and takes the requests for {pattern}": "{earlier} 排在前面，会接管对 {pattern} 的请求",
    "Move the rule above it": "请把该规则移到它前面",
    "{pattern} is partly hidden: {rule:rule} comes first, and takes some of its paths, such as {url}":
      "{pattern} 被部分遮住：{rule} 排在前面，会接管它的部分路径，例如 {url}",
    "Move it up. The review then shows what that would change": "请把它前移，预览时会显示这样做的影响",
    "nothing was changed, because Shiro would not start on the result": "未作任何修改，因为修改后 Shiro 将无法启动",
    "the result would be past the limit on a file's size": "修改后文件会超过大小上限",
    "Move to a database: {command:command}": "请改用数据库：{command}",
    "another program keeps changing the file": "另一个程序正在不断修改该文件",
    "another edit has held the file for a minute": "另一项修改已占用该文件一分钟",
    "Try again when that has finished": "请等它结束后再试",
  },
};
