// Why a request or a permission is allowed or refused.

import type { Tables } from "./matcher.js";

export const ANSWERS: Tables = {
  visitor: {
    "nobody is logged in": "访问者未登录",
    "{user:person} is logged in": "{user}已登录",
    "{user} is remembered": "{user} 已通过“记住我”识别",
    "{user} is only remembered": "{user} 仅通过“记住我”识别，并未登录",
  },
  holder: {
    "{user} has no account": "{user} 没有账号",
    "{user:person} has no role{at:cite}": "{user}没有任何角色{at}",
    "{user:person} has {roles:list}{at:cite}": "{user}拥有 {roles}{at}",
  },
  held: {
    "{user:person} has {role}{at:cite}": "{user}拥有 {role}{at}",
    "role {role} grants {permission}{at:cite}": "角色 {role} 授予 {permission}{at}",
  },
  allHeld: {
    "{one:held}": "{one}",
    "{one:held}; {rest:allHeld}": "{one}；{rest}",
  },
  shortfall: {
    'it is narrower: part {part:number} is "{has:quoted}"': "它的范围更窄，第 {part} 段是“{has}”",
    'part {part:number} is "{has:quoted}", not "{asked:quoted}"': "第 {part} 段是“{has}”，而不是“{asked}”",
    'part {part:number} is "{has:quoted}", not "{asked:quoted}": letter case counts':
      "第 {part} 段是“{has}”，而不是“{asked}”（区分大小写）",
  },
  oddity: {
    "a semicolon": "分号",
    "a backslash": "反斜杠",
    "a character that is not printable ASCII": "可打印 ASCII 以外的字符",
    "a . or .. segment with a parameter": "带参数的 . 或 .. 路径段",
    "an encoded full stop": "经过编码的句点",
    "an encoded slash": "经过编码的斜杠",
  },
  containerRefusal: {
    "CONNECT is not implemented": "不支持 CONNECT",
    "the URL is longer than {count:number} bytes": "URL 超过 {count} 字节",
    '"{character:quoted}" must be percent-encoded in a URL': "URL 中的“{character}”必须使用百分号编码",
    "the path has an encoded slash, backslash or NUL": "路径含有经过编码的斜杠、反斜杠或 NUL",
    "the path is not percent-encoded UTF-8": "路径不是百分号编码的 UTF-8",
    "the path climbs above the root": "路径超出了根目录",
    "TRACE is switched off": "TRACE 已关闭",
    "WEB-INF and META-INF are never served": "WEB-INF 和 META-INF 从不对外提供",
  },
  mapping: {
    "{path}": "{path}",
    "{methods:methods} {path}": "{methods} {path}",
  },
  methods: {
    "{method:method}": "{method}",
    "{method:method}, {rest:methods}": "{method}、{rest}",
    "unusual methods": "不常用的方法",
  },
  refusal: {
    "{visitor:visitor}": "{visitor}",
    "{holder:holder}, not {roles:list}": "{holder}，缺少角色 {roles}",
    "{holder:holder}, and no grant of {permissions:list}": "{holder}，未被授予 {permissions}",
  },
  sentence: {
    "{why:refusal}": "{why}",
    "{why:refusal}, but Shiro may not check it": "{why}，但 Shiro 可能不检查这一项",
    "{why:refusal}, and after noSessionCreation the request cannot be saved for the login, so Shiro throws":
      "{why}，而在 noSessionCreation 之后无法保存请求以供登录，因此 Shiro 会抛出异常",
    "{held:allHeld}": "{held}",
    "{user:person} has role {role}": "{user}拥有角色 {role}",
    "{user:person} has no role": "{user}没有任何角色",
    "{user} is listed by name": "{user} 在名单之中",
    "{user:person} has {role}, which does not grant {permission}": "{user}拥有角色 {role}，该角色不授予 {permission}",
    "{user:person} has {roles:list}, none of which grants {permission}":
      "{user}拥有角色 {roles}，这些角色都不授予 {permission}",
    "the nearest grant is {grant}, of role {role}: {why:shortfall}": "最接近的授权是角色 {role} 的 {grant}：{why}",
    "nothing that we can see grants {permission} to {user}": "在可见的配置中，没有任何内容向 {user} 授予 {permission}",
    "nothing that we can see gives {user} role {role}": "在可见的配置中，没有任何内容把角色 {role} 分配给 {user}",
    "{realm} has no such user: {user}": "{realm} 中没有用户 {user}",
    "{realms:list} have no such user: {user}": "{realms} 中都没有用户 {user}",
    "Did you mean {name}?": "是不是想写 {name}？",
    "Check the name, or suppose a user with --role or --perm": "请检查用户名，或在命令行用 --role、--perm 假设一个用户",
    "{user}'s account is disabled, so Shiro sees neither it nor its roles":
      "{user} 的账号已停用，Shiro 看不到该账号及其角色",
    "{user}'s account is disabled, but a login that Java Shiro still has or remembers keeps its roles":
      "{user} 的账号已停用，但 Java Shiro 中尚未结束或被“记住”的登录仍保有其角色",
    "there is no realm to ask": "没有可查询的账号来源（realm）",
    "the servlet container refuses it before Shiro: {why:containerRefusal}":
      "请求在到达 Shiro 之前就被 Servlet 容器拒绝：{why}",
    "no rule matches, so the path is open": "没有规则匹配，因此该路径对所有人开放",
    "no rule matches, and Shiro {release} leaves such a path open":
      "没有规则匹配，Shiro {release} 会对所有人开放这类路径",
    "no rule matches, so Shiro {release} applies {rule:rule}": "没有规则匹配，因此 Shiro {release} 采用 {rule}",
    "Shiro's filter is not set up for this path, so no rule applies to it":
      "Shiro 的过滤器未覆盖该路径，因此任何规则都不适用",
    "{product} sends only {patterns:list} through Shiro, so no rule applies to this path":
      "{product} 只把 {patterns} 交给 Shiro，因此任何规则都不适用于该路径",
    "Shiro's rules may not apply to this path": "Shiro 的规则可能不适用于该路径",
    "this code sends the request past Shiro's chains, so no rule applies to it":
      "这段代码让请求绕过了 Shiro 的过滤器链，因此任何规则都不适用",
    "the pattern ends in a slash and matches only without it, so Shiro throws":
      "规则的路径以斜杠结尾，却只在去掉斜杠后才匹配，因此 Shiro 会抛出异常",
    "Remove the slash from the pattern": "请去掉规则路径末尾的斜杠",
    "it may stop the request, but logs nobody in": "它可能拦下请求，但不会让任何人登录",
    "the chain ends before it": "过滤器链在它之前已经结束",
    "it depends on something that we cannot see": "结果取决于这里看不到的内容",
    "it is not enabled": "它未启用",
    "it lets in everyone": "它放行所有人",
    "it refuses everyone": "它拒绝所有人",
    "this is its login URL": "这是它的登录地址",
    "this is its login URL, and a login without a user name goes on to the login page":
      "这是它的登录地址，不带用户名的登录请求会继续前往登录页",
    "only POST may log out": "只有 POST 请求可以退出登录",
    "it logs out, and never lets a request through": "它执行退出登录，从不放行请求",
    "this is a CORS preflight": "这是 CORS 预检请求",
    "it guards only the HTTP methods {methods:list}": "它只保护这些请求方法：{methods}",
    "it is permissive, and needs no login": "它处于宽松模式（permissive），无需登录",
    "{visitor:visitor}, and there are no {scheme} credentials": "{visitor}，请求也没有携带 {scheme} 凭据",
    "{visitor:visitor}, and there is no token": "{visitor}，请求也没有携带令牌",
    "{visitor:visitor}, and a token is optional": "{visitor}，令牌不是必需的",
    "{visitor:visitor}, and is taken to send a valid token": "{visitor}，视为携带了有效的令牌",
    "it names no {noun:noun}, and so lets in everyone": "它没有指定任何{noun}，因此放行所有人",
    "it names no {noun:noun}, so every user passes": "它没有指定任何{noun}，因此所有用户都能通过",
    "it names no {noun:noun}, so Shiro throws": "它没有指定任何{noun}，因此 Shiro 会抛出异常",
    "no session will be made for this request": "不会为该请求创建会话",
    "the path is well formed": "路径格式正确",
    "the path has {what:oddity}": "路径含有{what}",
    "its argument is not one port number, so Shiro throws": "它的参数不是单个端口号，因此 Shiro 会抛出异常",
    "the request is {scheme} on port {port:number}": "该请求是端口 {port} 上的 {scheme} 请求",
    "the request is {scheme} on port {port:number}, not on port {wanted:number}":
      "该请求是端口 {port} 上的 {scheme} 请求，而要求的是端口 {wanted}",
    "the request is {scheme} on port {port:number}, not https on port {wanted:number}":
      "该请求是端口 {port} 上的 {scheme} 请求，而要求的是端口 {wanted} 上的 https",
    "{client} is in deniedIps ({range:place})": "{client} 在 deniedIps（{range}）之中",
    "{client} is in authorizedIps ({range:place})": "{client} 在 authorizedIps（{range}）之中",
    "{client} is not in authorizedIps": "{client} 不在 authorizedIps 之中",
    "{client} is not localhost": "{client} 不是本机地址",
    "{handler} handles {mapping:mapping}": "{mapping} 由 {handler} 处理",
    "no handler that we found takes this path, so no annotation applies": "未找到处理该路径的代码，因此没有适用的注解",
    "no handler takes this request: {handler} handles only {mapping:mapping}":
      "没有代码处理该请求：{handler} 只处理 {mapping}",
    "Spring answers OPTIONS itself, so no handler runs": "OPTIONS 请求由 Spring 自行响应，不会执行处理方法",
    "several handlers could take this request, and their annotations disagree: {handlers:list}":
      "有多个方法可能处理该请求，而它们的注解结论不一致：{handlers}",
    "Give the request the query parameters or headers that choose one": "请为请求加上能确定处理方法的查询参数或请求头",
    "not evaluated, and may still refuse it: {checks:list}": "以下检查未作判定，仍可能拒绝该请求：{checks}",
    "a URL must start with /, http:// or https://": "URL 必须以 /、http:// 或 https:// 开头",
    "Write it as /path or https://host/path": "请写成 /path 或 https://host/path 的形式",
    '"{method:quoted}" is not an HTTP method': "“{method}”不是 HTTP 方法",
    "Use one such as GET or POST": "请使用 GET、POST 等方法",
    "the host or port is malformed": "主机名或端口的格式有误",
    "Write it as host or host:port": "请写成 host 或 host:port 的形式",
    '"{permission:quoted}" is not a permission': "“{permission}”不是有效的权限",
    "Name something between the dividers": "请在分隔符之间填写内容",
    "the analysis used up its work budget": "分析的计算量已达上限",
    "Use fewer wildcards in the middle of patterns": "请减少路径中间的通配符",
  },
};
