// What the console's server refuses, and why.

import type { Tables } from "./matcher.js";

export const CONSOLE: Tables = {
  sentence: {
    "nothing was saved, because the config has changed since this change was prepared":
      "未保存任何内容，因为配置在此变更拟定之后已被修改",
    "Review the change again": "请重新预览此变更",
    "you would no longer be able to log in to the console": "你将无法再登录控制台",
    "you would lose your access to the console": "你将失去控制台的访问权限",
    "you would no longer be able to change anything in the console": "你将无法再在控制台中作任何修改",
    "we cannot tell whether you would keep your access to the console": "无法确定你是否还能访问控制台",
    "Make sure first that someone else has console:write": "请先确认还有其他人拥有 console:write 权限",
    "you may look, but changing anything needs the permission console:write":
      "你可以查看，但修改需要 console:write 权限",
    "the console needs the permission console:read or console:write":
      "使用控制台需要 console:read 或 console:write 权限",
    "Ask an administrator for it": "请向管理员申请",
    "log in first": "请先登录",
    "this login has ended": "本次登录已结束",
    "Log in again": "请重新登录",
    "this console has no login": "此控制台无需登录",
    "this address lacks the console's token": "此地址缺少控制台的令牌",
    "Open the one that shiro-cli console printed": "请打开 shiro-cli console 输出的地址",
    "the console does not answer under this host name": "控制台不响应此主机名",
    "Name it with --console-names": "请用 --console-names 添加该主机名",
    "Open the address that the console printed": "请打开控制台输出的地址",
    "the console takes requests only from its own page": "控制台只接受来自其自身页面的请求",
    "the request is larger than {size:number} KiB": "请求超过了 {size} KiB",
    "Send it in smaller parts": "请分成几批提交",
    "unexpected failure": "意外错误",
    "unexpected failure ({kind:place})": "意外错误（{kind}）",
    "Start with SHIRO_DEBUG=1 to see where it failed, and report it as a bug":
      "请设置 SHIRO_DEBUG=1 后重新启动以查看出错位置，并报告此缺陷",
    "Run validate and diff, and report it as a bug": "请运行 validate 和 diff，并报告此缺陷",
    "sessions in a gateway's memory cannot be reached": "无法访问保存在网关内存中的会话",
    "Start the console with the gateway's --redis or --sessions, or set that in .shirorc":
      "请用网关所用的 --redis 或 --sessions 启动控制台，或在 .shirorc 中设置",
    "Check that it is running, and its address and password": "请确认它正在运行，且地址和密码正确",
    "this account is in the realm {realm}, which the console cannot change":
      "此账号位于 realm {realm} 中，控制台无法修改",
    "Change it where that realm keeps its accounts": "请到该 realm 存放账号的地方修改",
    "this is a directory, and only a shiro.ini or a realm database can be edited":
      "这是一个目录，而只有 shiro.ini 或 realm 数据库可以编辑",
    "You can look at everything here, and make changes in the project's own files":
      "这里可以查看全部内容；如需修改，请编辑项目自己的文件",
    "only a shiro.ini or a realm database can be edited": "只有 shiro.ini 或 realm 数据库可以编辑",
    "Change this file by hand": "请手动修改此文件",
    "{file} has no [users] that Shiro reads": "{file} 中没有 Shiro 会读取的 [users]",
    "Change the accounts where the application keeps them": "请到应用存放账号的地方修改",
    "the accounts are in {realms:list}, which cannot be edited through this config":
      "账号存放在 {realms} 中，无法通过此配置编辑",
    "{user}'s account is in {realms:list}, which cannot be edited through this config":
      "{user} 的账号存放在 {realms} 中，无法通过此配置编辑",
    "In Try it, choose someone with a role": "请在“试一试”中选择“拥有某角色的人”",
    "In Try it, choose someone with a role. To list users, start the console with --realm and a file of accounts":
      "可在“试一试”中选择“拥有某角色的人”。如需列出用户，请在启动控制台时用 --realm 指定账号文件",
    "Check the name, or choose someone with a role in Try it": "请检查用户名，或在“试一试”中选择“拥有某角色的人”",
    "Ask about their paths in Try it": "请在“试一试”中查询它们的路径",
    "After saving, see who gets in with Try it": "保存后，请用“试一试”查看谁可以访问",
    "the accounts and the rules are in different places": "账号和规则存放在不同的位置",
    "Save their changes one after the other": "请分别保存它们的变更",
    "only the first {count:number} findings of each kind are listed here": "每类检查结果在此只列出前 {count} 项",
    "a permission is checked for a user": "检查权限需要指定用户",
    "Choose one": "请选择一位用户",
    "there are very many accounts, so only some of them were checked here": "账号数量很多，这里只检查了其中一部分",
    "Run shiro-cli validate to check them all": "请运行 shiro-cli validate 检查全部账号",
    "no such file": "文件不存在",
    "Check the path": "请检查路径",
    "permission denied": "没有访问该文件的权限",
    "Check the file's owner and mode": "请检查文件的所有者和读写权限",
    "Check the file's and the folder's owner and mode": "请检查文件及其目录的所有者和读写权限",
    "the file system is read-only": "文件系统是只读的",
    "Write somewhere else": "请写入其他位置",
    "the disk is full, and nothing was changed": "磁盘已满，未作任何修改",
    "Free some space": "请释放一些空间",
  },
};
