// The errors, warnings and remedies of an import of users.

import type { Tables } from "./matcher.js";

export const CSV: Tables = {
  sentence: {
    "this is a workbook, not a CSV file": "这是工作簿，不是 CSV 文件",
    "Save the sheet as CSV UTF-8": "请把工作表另存为“CSV UTF-8”格式",
    "this line has bytes that are not UTF-8": "这一行含有不是 UTF-8 编码的内容",
    "this row looks like headings, and is skipped": "这一行像是列名，已跳过",
    "Put the headings username, password and roles in the first row": "请在第一行写上列名 username、password 和 roles",
    "found no headings, so every row is an account: user name, password, then roles":
      "未找到列名，因此每一行都视为账号，依次为用户名、密码、角色",
    "this row is above the headings on line {line:number}, and is ignored": "这一行位于第 {line} 行的列名之前，已忽略",
    "this row is above the headings on line {line:number}, but looks like an account":
      "这一行位于第 {line} 行的列名之前，但看起来是一个账号",
    "Put the headings on the first row": "请把列名放在第一行",
    "ignoring the columns {columns:list}": "已忽略这些列：{columns}",
    "To use them, head them username, password or roles": "如需使用，请把列名改为 username、password 或 roles",
    "this row looks like headings, but they do not say which columns hold the user name, the password and the roles":
      "这一行像是列名，但看不出哪一列是用户名、密码和角色",
    "a quote on this row is never closed": "这一行有未闭合的引号",
    'Close it, and write a quote inside a cell as ""': '请补上引号；单元格内的引号要写成 ""',
    "this row has more cells than there are headings": "这一行的单元格比列名多",
    "Put quotes around a password or a list of roles that holds the delimiter":
      "密码或角色列表含有分隔符时，请加上引号",
    "the password has space at one end, which is part of it": "密码的开头或结尾有空格，空格也算密码的一部分",
    "the spreadsheet took this password for a number or a formula, and changed it":
      "电子表格把这个密码当成了数字或公式，并改动了它",
    "Format the column as text, and type it again": "请把该列设为文本格式后重新输入",
    "skipped {count:number} existing user: {users:list}": "已跳过 {count} 位已存在的用户：{users}",
    "skipped {count:number} existing users: {users:list}": "已跳过 {count} 位已存在的用户：{users}",
    "there is a user of this name already": "已存在同名用户",
    "Leave the row out, or go back and choose to skip or replace existing users":
      "请去掉这一行，或返回并选择跳过或覆盖已存在的用户",
    "this row has no password": "这一行没有密码",
    "Give it one": "请填写密码",
    "this row has a salt, but the realm decides the salts": "这一行带有盐值，但盐值由 realm 决定",
    "Leave the column out": "请去掉该列",
  },
};
