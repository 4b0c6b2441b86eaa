// Tells a row of headings from an account, where we do not understand the headings well enough to use them.

type Cells = readonly string[];

const anyOf = (words: string) => new RegExp(`^(${words.trim().split(/\s+/).join("|")})$`, "u");

/** Hardly anybody's name or role. */
const PASSWORD_WORD = anyOf(`
  \\p{L}*(passwords?|passwort|kennwort|wachtwoord) passwd pwd passphrase passcode passe contraseña senha lösenord passord
  adgangskode salasana hasło heslo jelszó şifre parola пароль \\p{L}*(密码|密碼|口令|パスワード|비밀번호)`);
/** Hardly anybody's name. */
const HEADING_WORD = anyOf(`
  usernames? userid uid id login loginid logon email mail name firstname lastname surname fullname samaccountname
  userprincipalname upn roles groups permissions identifiant nom benutzername benutzerkennung kennung anmeldename
  gebruikersnaam användarnamn nombre nome логин имя \\p{L}*(用户名|姓名|账号|帳號|ユーザー名|아이디)`);
/** Usual in headings, but also as a name, password or role. */
const POSSIBLE_WORD = anyOf(`
  users? who number no account member employee person principal pass pw pin secret credentials? code key hash role group access level
  rights privileges? profile? team department type benutzer rollen? utilisateur rôles? usuario usuário utente gebruiker rol
  ruolo perfil clave пользователь рол[ьи]`);

/** Whether the first of the rows is more like headings than like the accounts below it. */
export function startsWithHeadings([first = [], ...below]: readonly Cells[]): boolean {
  const cells = first.map((cell) => cell.trim());
  // A value that comes up again in its column, such as a role, is data.
  const isUnique = (cell: string, i: number) => below.every((row) => row[i]?.trim() !== cell);
  const isRepeated = below.some((row) => row.join() === first.join());
  const labels = cells.map((cell, i) => (isRepeated || isUnique(cell, i) ? wordsOf(cell) : []));
  const [name = [], ...others] = labels;
  const isHeading = (words: Cells) => words.some((word) => HEADING_WORD.test(word) || PASSWORD_WORD.test(word));
  const mayBeHeading = (words: Cells) => isHeading(words) || words.some((word) => POSSIBLE_WORD.test(word));

  if (isHeading(name) || labels.some((words) => words.some((word) => PASSWORD_WORD.test(word)))) return true;
  if (cells.every((cell) => /^(col(umn)?|field)[ _]?\d+$/i.test(cell))) return true;
  if (mayBeHeading(name) && mayBeHeading(others[0] ?? [])) return true;
  if (others.filter(isHeading).length > 1 || (cells[0] === "#" && others.some(mayBeHeading))) return true;
  // In any language: capitalised words all along the row, over accounts that are not written so.
  const isTitled = (row: Cells) =>
    row.every((cell) => cell.trim() === "" || (/^\s*[\p{Lu}\p{Lo}]/u.test(cell) && wordsOf(cell).length > 0));
  return cells.filter(Boolean).length > 1 && below.length > 0 && isTitled(cells) && !below.some(isTitled);
}

/** Whether a cell that we pass over in a row of headings may be a password, or the heading of the passwords. */
export function mayConcernPassword(cell: string): boolean {
  const words = wordsOf(cell);
  if (words.length === 0) return /\p{L}|\d/u.test(cell) && !/\s|\.$|^#/.test(cell.trim());
  return words.some((word) => PASSWORD_WORD.test(word) || /^(pass|pw|pin|secret|credentials?)$/.test(word));
}

export function namesPassword(heading: string): boolean {
  const words = wordsOf(heading);
  return /^(pass|pw)$/.test(words.join()) || PASSWORD_WORD.test(words.at(-1) ?? "");
}

/** The words of a cell, in lower case. A cell with a digit or symbol, as most passwords have, is no label and has none. */
function wordsOf(cell: string): string[] {
  const text = cell
    .normalize("NFKC")
    .replace(/\s*(\(.*\)|\[.*\])/g, "")
    .replace(/^\s*#|([*:]|\s\d)\s*$/g, "");
  if (/[^\p{L}\p{M}\s_/'’-]/u.test(text)) return [];
  // A password such as ann-password is one word.
  return text
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")
    .replace(/^e-(?=mail)|-(?=id$|name$)/giu, " ")
    .toLowerCase()
    .split(/[\s_/]+/)
    .filter(Boolean);
}
