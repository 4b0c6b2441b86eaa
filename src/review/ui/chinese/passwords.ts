// How a password is stored, and what is said about setting one.

import type { Tables } from "./matcher.js";

export const PASSWORDS: Tables = {
  weakness: {
    "{algorithm} is obsolete": "{algorithm} 已过时",
    "it has no salt": "没有加盐",
    "it has one iteration": "只迭代一次",
    "it has only {count:number} iterations": "只迭代 {count} 次",
    "a bcrypt cost of {cost:number} is low": "bcrypt 的成本因子 {cost} 偏低",
    "its Argon2 memory and passes are low": "Argon2 的内存和迭代次数偏低",
  },
  weaknesses: {
    "{one:weakness}": "{one}",
    "{one:weakness}, {rest:weaknesses}": "{one}，{rest}",
  },
  sentence: {
    "clear text": "明文",
    "a hash, compared as clear text": "哈希值，但按明文比较",
    "not checked": "不校验",
    "checked by the directory": "由目录服务校验",
    "none: this realm only gives roles": "无：该 realm 只提供角色",
    "{algorithm} × {count:number}, salted": "{algorithm} × {count}，已加盐",
    "{algorithm} × {count:number}, unsalted": "{algorithm} × {count}，未加盐",
    "{variant}, t={passes:number}, m={memory:number}, p={lanes:number}": "{variant}, t={passes}, m={memory}, p={lanes}",
    "bcrypt, cost {cost:number}": "bcrypt，成本因子 {cost}",
    "never matches: {why:sentence}": "永远无法匹配：{why}",
    "{user} can never log in: {why:sentence}": "{user} 永远无法登录：{why}",
    "the account is disabled": "账号已停用",
    "the realm's credentialsMatcher is null": "该 realm 的 credentialsMatcher 为 null",
    "the Argon2 hash is cut at its first comma": "Argon2 哈希在第一个逗号处被截断",
    "Put the whole hash in double quotes": "请给整个哈希加上双引号",
    "Shiro {release} cannot read $shiro2$ hashes": "Shiro {release} 无法读取 $shiro2$ 哈希",
    "PasswordMatcher reads only $shiro…$ hashes, and this looks like clear text":
      "PasswordMatcher 只能读取 $shiro…$ 哈希，而这看起来是明文",
    "the password is empty": "密码为空",
    "Give a password": "请填写密码",
    "this password starts like the marker of a disabled account": "此密码的开头与停用账号的标记相同",
    "the other hashes are all $shiro1$, so this one is too: Shiro 1 could not verify Argon2":
      "其他哈希都是 $shiro1$ 格式，因此这个也是：Shiro 1 无法校验 Argon2",
    "Choose with --shiro, or in .shirorc": "可用 --shiro 或在 .shirorc 中指定版本",
    "the realm's matcher takes any password": "该 realm 的密码匹配器接受任何密码",
    "Mend the realm's credentialsMatcher first": "请先修正该 realm 的 credentialsMatcher",
    "the password is stored as clear text, like the others: the realm has no matcher":
      "该密码与其他密码一样以明文存储，因为该 realm 没有密码匹配器",
    "Java Shiro does not read the database's settings, so logins fail until it has the new matcher too":
      "Java Shiro 不读取数据库中的设置，在它也配置新的密码匹配器之前，登录会失败",
    "Add the [main] lines of this change to the application's shiro.ini":
      "请把此变更中 [main] 的各行加入应用的 shiro.ini",
    "{user}'s password is stored as clear text": "{user} 的密码以明文存储",
    "{user}'s password is one of the first that anyone would try": "{user} 的密码极易被猜中",
    "{user}'s password is stored as clear text, and is one of the first that anyone would try":
      "{user} 的密码以明文存储，而且极易被猜中",
    "{user}'s hash is weak: {why:weaknesses}": "{user} 的密码哈希强度不足：{why}",
    "{user}'s hash is an iterated digest, which graphics cards crack faster than Argon2":
      "{user} 的密码哈希是迭代摘要，用显卡破解比 Argon2 更快",
    "Run this, with --shiro 1 if the application is on Shiro 1: {command:command}":
      "请运行以下命令（应用使用 Shiro 1 时加上 --shiro 1）：{command}",
    "Run {first:command} and then run {second:command}": "请先运行 {first}，再运行 {second}",
    "Run {first:command} and then run this, with --shiro 1 if the application is on Shiro 1: {second:command}":
      "请先运行 {first}，再运行以下命令（应用使用 Shiro 1 时加上 --shiro 1）：{second}",
  },
};
