import { Fragment } from "preact";
import { defineWords } from "../../../../review/ui/language.js";

const useWords = defineWords(
  {
    title: "What do anon, authc and the other filters mean?",
    filters: {
      anon: "Anyone, without logging in.",
      authc: "The visitor must have logged in. The login page itself stays open.",
      authcBasic: "The visitor must have logged in, or send a name and password with the request.",
      user: "Like authc, but being remembered from an earlier visit is enough.",
      "roles[a, b]": "The user needs all of these roles.",
      "perms[a, b]": "The user needs all of these permissions.",
      "rest[doc]": "The user needs the permission for the method: doc:read for GET, doc:delete for DELETE, and so on.",
      ssl: "Only over HTTPS.",
      logout: "Logs the visitor out.",
    },
    own: "These are Shiro's own meanings. An application can replace a filter or add its own, so use Try it to be sure.",
  },
  {
    title: "anon、authc 等过滤器是什么意思？",
    filters: {
      anon: "任何人，无需登录。",
      authc: "必须已登录。登录页本身仍然开放。",
      authcBasic: "必须已登录，或随请求发送用户名和密码。",
      user: "与 authc 类似，但之前登录时被“记住”也可以。",
      "roles[a, b]": "必须拥有列出的全部角色。",
      "perms[a, b]": "必须拥有列出的全部权限。",
      "rest[doc]": "必须拥有与请求方法对应的权限：GET 需要 doc:read，DELETE 需要 doc:delete，依此类推。",
      ssl: "只能通过 HTTPS 访问。",
      logout: "访问即退出登录。",
    },
    own: "以上是 Shiro 自带过滤器的含义。应用可以替换或添加过滤器，实际结果请以“试一试”为准。",
  },
);

/** The common filters in plain words. It is not shown beside each rule, because a config can give a name another meaning. */
export function Glossary() {
  const words = useWords();
  return (
    <details class="glossary">
      <summary>{words.title}</summary>
      <dl>
        {Object.entries(words.filters).map(([name, meaning]) => (
          <Fragment key={name}>
            <dt>
              <code>{name}</code>
            </dt>
            <dd>{meaning}</dd>
          </Fragment>
        ))}
      </dl>
      <p class="muted hint">{words.own}</p>
    </details>
  );
}
