// The findings that the Rules screen shows most, and their remedies.

import type { Tables } from "./matcher.js";

export const FINDINGS: Tables = {
  intruder: {
    anyone: "任何人",
    "anyone logged in": "任何已登录用户",
    "anyone remembered": "任何通过“记住我”识别的用户",
    "anyone logged in with {held:list}": "任何拥有 {held} 的已登录用户",
    "anyone remembered with {held:list}": "任何拥有 {held} 且通过“记住我”识别的用户",
  },
  leak: {
    "": "",
    ". So {who:intruder} can {method:method} {url}": "。因此{who}都可以用 {method} 访问 {url}",
  },
  example: {
    "{leak:leak}": "{leak}",
    ", such as {url}": "，例如 {url}",
  },
  action: {
    "Move this rule above {line:line}": "请把此规则移到{line}之前",
    "Add {rule:rule} below {line:line}": "请在{line}之后添加 {rule}",
    "Add {rule:rule} above {line:line}": "请在{line}之前添加 {rule}",
    "Put {rule:rule} in place of {line:line}": "请把{line}替换为 {rule}",
    "Write {pattern} as its pattern": "请把它的路径改为 {pattern}",
  },
  keepLogin: {
    "": "",
    ". So that people can still log in, put {rule:rule} above {pattern} as well":
      "。为了让用户仍能登录，还需把 {rule} 放在 {pattern} 之前",
  },
  widening: {
    "": "",
    ". That can widen access": "。这可能扩大访问范围",
    ". That widens access: {who:intruder} can then {method:method} {url}":
      "。这会扩大访问范围：{who}都将可以用 {method} 访问 {url}",
  },
  afterthought: {
    "": "",
    ". If that is not meant, remove this rule": "。如果这不是你的本意，请删除此规则",
    ". Leave it if the overlap is meant": "。如果重叠是有意的，可以保持不变",
    ". Give each public path an anon rule above it": "。请在它之前为每个公开路径添加 anon 规则",
    ". Give each public path an anon rule above it, or write /** = anon if all the rest is public":
      "。请在它之前为每个公开路径添加 anon 规则；如果其余路径都是公开的，则写 /** = anon",
    ". If only one segment is meant, use {pattern}": "。如果只想匹配一级路径，请使用 {pattern}",
  },
  openTo: {
    anyone: "所有人",
    "anyone who is logged in": "所有已登录用户",
  },
  sentence: {
    "{action:action}{login:keepLogin}{widening:widening}{more:afterthought}": "{action}{login}{widening}{more}",
    "{pattern} is never reached: {rule:rule} comes first, and takes all its paths{example:example}":
      "{pattern} 从不生效：{rule} 排在前面，接管了它的全部路径{example}",
    "{pattern} is never reached: {rules:rules} come first, and between them take all its paths{example:example}":
      "{pattern} 从不生效：{rules} 排在前面，共同接管了它的全部路径{example}",
    "{rule:rule} takes some paths of {pattern}{leak:leak}": "{rule} 接管了 {pattern} 的部分路径{leak}",
    "a path that no rule matches, such as {url}, is open to {who:openTo}":
      "没有规则匹配的路径（例如 {url}）对{who}开放",
    "there are no [urls]: in a web application every path is open to {who:openTo}":
      "没有 [urls]：在 Web 应用中，所有路径都对{who}开放",
    "Add [urls], with an anon rule for each public path and then /** = authc":
      "请添加 [urls]，先为每个公开路径写一条 anon 规则，最后写 /** = authc",
    "role {role} is not defined, and nobody has it": "角色 {role} 未定义，也没有人拥有它",
    "Did you mean {role}? That widens access to those who have the role":
      "是不是想写 {role}？改正后，拥有该角色的人将获得访问权限",
    "Give it to a user, or correct the name. That widens access to those who have the role":
      "请把它分配给用户，或改正名称。之后拥有该角色的人将获得访问权限",
    "Did you mean {role}? That widens access by its permissions": "是不是想写 {role}？改正后，用户将获得该角色的权限",
    "Define it under [roles], unless the application only asks for the role. That widens access":
      "除非应用只按名称检查该角色，否则请在 [roles] 中定义它。这会扩大访问范围",
    'there is no filter named "{name:quoted}"': "没有名为“{name}”的过滤器",
    "Put a plain comma between filters": "请用英文逗号分隔过滤器",
    "Define it in [main], or under [filters] in .shirorc if the application supplies it":
      "请在 [main] 中定义它；如果它由应用提供，请在 .shirorc 的 [filters] 中声明",
    "this rule has no filter": "此规则没有过滤器",
    "Write its filters, such as authc, or anon to leave it open": "请填写过滤器，例如 authc；要对所有人开放则写 anon",
    "a filter's name is missing": "缺少过滤器名称",
    "Remove the extra comma": "请去掉多余的逗号",
    "Put it before the [": "请把名称写在 [ 之前",
    "the arguments of {filter} are not closed": "{filter} 的参数缺少右方括号",
    "{filter} takes no argument": "{filter} 不接受参数",
    "Write just {filter}": "请只写 {filter}",
    "{pattern} never matches, since every path starts with /{leak:leak}":
      "{pattern} 永远不会匹配，因为所有路径都以 / 开头{leak}",
    "Shiro answers 500 to {url}, and this rule covers nothing below it{leak:leak}":
      "Shiro 对 {url} 返回 500，且此规则不涵盖其下的任何路径{leak}",
    "{pattern} stops at the next slash, and deeper paths fall to {rule:rule}{leak:leak}":
      "{pattern} 只匹配到下一个斜杠为止，更深的路径由 {rule} 处理{leak}",
    "{pattern} stops at the next slash, and deeper paths fall to no rule{leak:leak}":
      "{pattern} 只匹配到下一个斜杠为止，更深的路径没有规则处理{leak}",
    "{pattern} matches within one segment only, and no deeper path{leak:leak}":
      "{pattern} 只在一级路径内匹配，不匹配更深的路径{leak}",
    "letter case matters in patterns{leak:leak}": "规则的路径区分大小写{leak}",
    "If the application ignores case, end with a strict rule and list what is public":
      "如果应用不区分大小写，请以一条严格的规则结尾，并逐一列出公开的路径",
    "{filter} with no argument checks nothing{leak:leak}": "不带参数的 {filter} 不作任何检查{leak}",
    "Write {filter} with what is needed": "请写成 {filter}，在方括号中填入所需内容",
    "{filter} is in this chain more than once, and Shiro runs it each time as {run:filter}{leak:leak}":
      "{filter} 在此过滤器链中出现多次，Shiro 每次都按 {run} 执行{leak}",
    "Write {merged:filter} in place of the first {filter}, and remove the rest":
      "请把第一个 {filter} 替换为 {merged}，并删除其余的",
    "no user has {need}, so nobody gets in": "没有用户拥有 {need}，因此无人可以访问",
    "no user has all of {needs:list}, so nobody gets in": "没有用户同时拥有 {needs}，因此无人可以访问",
    "no user has any {resource} permission, so nobody gets in":
      "没有用户拥有任何以 {resource} 开头的权限，因此无人可以访问",
    "no user meets {annotation:filter}, so nobody gets in": "没有用户满足 {annotation}，因此无人可以访问",
    "Grant it to someone, or correct the name. Either widens access":
      "请把它授予某人，或改正名称。两种做法都会扩大访问范围",
    "The list means and, not or. Ask for one permission that each of the roles grants, which widens access to all of them":
      "列出多项表示必须全部满足，而非满足其一。可改为要求一项这些角色都授予的权限，这会向所有这些角色开放访问",
    "{filter:filter} redirects an anonymous visitor from {url} to itself, so nobody gets to log in":
      "{filter} 把未登录的访客从 {url} 重定向回同一地址，因此无人能够登录",
    "{filter:filter} redirects an anonymous visitor from {url} round in a circle, so nobody gets to log in":
      "{filter} 使未登录的访客从 {url} 开始循环重定向，因此无人能够登录",
    "{anon:filter} has no effect here: {guard:filter} still needs a login": "{anon} 在这里不起作用：{guard} 仍要求登录",
    "Remove {anon:filter}. To open the path to everyone instead, write {alone:filter} alone":
      "请去掉 {anon}。如果想对所有人开放该路径，请只写 {alone}",
    "this asks for a password over plain HTTP too": "此规则在未加密的 HTTP 上也会索要密码",
    "Put ssl before it, unless a proxy ends TLS: Shiro would then redirect without end":
      "请在它前面加上 ssl。但如果 TLS 由代理终止，则不要加，否则 Shiro 会无限重定向",
    "nobody has role {role}": "没有人拥有角色 {role}",
    "Remove this line. Giving the role to a user instead widens access":
      "请删除这一行。如果改为把该角色分配给用户，则会扩大访问范围",
    "{wider} already implies {permission}": "{wider} 已包含 {permission}",
    "Remove {permission} from this role": "请从该角色中移除 {permission}",
    "Shiro does not read a path variable in a pattern{leak:leak}": "Shiro 不识别规则路径中的路径变量{leak}",
    "Write * for that segment{widening:widening}": "请把这一段写成 *{widening}",
    "{rule:rule} also opens {mapping:mapping}{leak:leak}": "{rule} 同时开放了 {mapping}{leak}",
    "Name the folders that hold the static files, as in {rule:rule}, in place of this rule. That can widen access to other files in those folders":
      "请改为列出存放静态文件的目录，例如 {rule}。这可能开放这些目录中的其他文件",
  },
};
