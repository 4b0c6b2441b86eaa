export function isPostgres(name: string): boolean {
  return /^postgres(ql)?:\/\//i.test(name);
}

/** A config's name as it may be shown. A URL loses its password, and its parameters, which may hold one too. */
export function nameOfConfig(name: string): string {
  if (!isPostgres(name)) return name;
  if (!URL.canParse(name)) return "postgres://…";
  const { protocol, username, host, pathname } = new URL(name);
  // A password with a bare slash in it can be taken for a port and a path.
  return /@/.test(pathname + new URL(name).hash)
    ? "postgres://…"
    : `${protocol}//${username && `${username}@`}${host}${pathname}`;
}
