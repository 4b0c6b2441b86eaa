// The engine words its remedies for the command line. Where the console has its own way, the page is told that instead.

const HEADINGS = "Put the headings username, password and roles in the first row";

/** Each has the start of a remedy, and what replaces all of it. A task that only a command can do keeps its command. */
const REWORDED: readonly (readonly [start: string, instead: string])[] = [
  ["Pass --literal", "Enter each one separately, without quotes or extra spaces. Only a command can save it as it is"],
  ["If you meant several, give each", "If you meant several, put each on a line of its own"],
  ["Use user passwd or user grant", "Choose another name, or open that user to change their password or roles"],
  ["Use role grant", "Choose another name, or open that role to add permissions"],
  ["Remove the account instead:", "Remove the account instead"],
  ["Change its chain with url set", "Edit that rule instead"],
  ["To see what moving it above would change", "Move it up. The review then shows what that would change"],
  ["Quote the pattern so that the shell", "Someone may have removed it. Look at the rules again"],
  ["Leave the row out, or pass --update", "Leave the row out, or go back and choose to skip or replace existing users"],
  ["Pass --header to confirm", HEADINGS],
  ["If the first row has headings, pass", HEADINGS],
  ["Name the columns in order, as in", HEADINGS],
  ["To use them, name every column", "To use them, head them username, password or roles"],
  ["Name one with -c", "You can look at everything here, and make changes in the project's own files"],
  ["Name the file or database that holds the accounts", "Change the accounts where the application keeps them"],
  ["Change the account where it is kept.", "Change the accounts where the application keeps them"],
  [
    "Name a file of accounts with --realm, or suppose",
    "In Try it, choose someone with a role. To list users, start the console with --realm and a file of accounts",
  ],
  ["Check the name, or suppose a user", "Check the name, or choose someone with a role in Try it"],
  ["See who gets in with who-can", "After saving, see who gets in with Try it"],
  ["Suppose a user with check-url", "In Try it, choose someone with a role"],
  ["Ask about their paths with check-url", "Ask about their paths in Try it"],
  [
    "Name its store with --redis",
    "Start the console with the gateway's --redis or --sessions, or set that in .shirorc",
  ],
];

export function inConsoleWords(remedy: string): string {
  if (/^Name the file's encoding .* CSV UTF-8$/.test(remedy)) return "Save the sheet as CSV UTF-8";
  if (/^Run shiro-cli user enable /.test(remedy)) return "Enable the account to let them log in";
  if (/^See (shiro-cli )?(show|upstream list) /.test(remedy)) return "Check the name";
  return REWORDED.find(([start]) => remedy.startsWith(start))?.[1] ?? remedy;
}
