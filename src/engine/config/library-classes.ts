// Classes of Java and of well-known libraries, whose type we know although we cannot see into them.

interface LibraryClass {
  readonly names: RegExp;
  /** What it is, for a message. */
  readonly description: string;
  /** The one type among those of Shiro's properties that it has, if any. */
  readonly type?: string;
}

const DATABASE_PACKAGES = String.raw`(org\.(sqlite|postgresql|h2|hsqldb|mariadb\.jdbc|firebirdsql|apache\.derby)|com\.(mysql|microsoft\.sqlserver|ibm\.db2)|oracle\.(jdbc|ucp)|net\.sourceforge\.jtds)`;
const POOL_PACKAGES = String.raw`(com\.(zaxxer\.hikari|alibaba\.druid|mchange\.v2\.c3p0|jolbox\.bonecp)|org\.apache\.(commons\.dbcp2?|tomcat\.(jdbc|dbcp))|org\.springframework\.jdbc)`;

const LIBRARY_CLASSES: readonly LibraryClass[] = [
  { names: new RegExp(String.raw`^${DATABASE_PACKAGES}\.(.*Driver|JDBC)$`), description: "a JDBC driver" },
  {
    names: new RegExp(String.raw`^(${DATABASE_PACKAGES}|${POOL_PACKAGES})\..*DataSource$`),
    description: "a data source",
    type: "DataSource",
  },
  {
    names:
      /^(com\.zaxxer\.hikari\.HikariConfig|org\.sqlite\.SQLiteConfig|org\.apache\.tomcat\.jdbc\.pool\.PoolProperties)$/,
    description: "only the settings for a data source",
  },
  {
    names: /^org\.apache\.shiro\.(cache\.(ehcache|jcache)|hazelcast\.cache)\.(EhCache|JCache|HazelcastCache)Manager$/,
    description: "a cache manager",
    type: "CacheManager",
  },
  { names: /^net\.sf\.ehcache\.CacheManager$/, description: "Ehcache's own class, not Shiro's" },
  { names: /^org\.springframework\.(security|ldap)\./, description: "a class of Spring, not of Shiro" },
  { names: /^org\.(mindrot|jasypt\.util)\./, description: "a hashing library's class, not Shiro's" },
  { names: /^(java|javax\.naming|com\.sun\.jndi)\./, description: "a class of Java itself" },
];

/** The types of Shiro's properties that are Java's own and general, so that any library's class may have them. */
const GENERAL_TYPE =
  /^(Serializable|Properties|Function|Date|(Secure)?Random|Executor|(Scheduled)?ExecutorService|LdapContext)$/;

/** What each pool calls its URL, its user and its driver. People often write another pool's name for one. */
const POOL_SETTINGS: readonly (readonly [pool: RegExp, url: string, user: string, driver: string])[] = [
  [/^com\.zaxxer\.hikari\.Hikari(DataSource|Config)$/, "jdbcUrl", "username", "driverClassName"],
  [/^com\.mchange\.v2\.c3p0\.(ComboPooled|DriverManager)DataSource$/, "jdbcUrl", "user", "driverClass"],
  [/^com\.alibaba\.druid\.pool\.DruidDataSource$/, "url", "username", "driverClassName"],
  [/^org\.apache\.commons\.dbcp2?\.BasicDataSource$/, "url", "username", "driverClassName"],
];
const SETTING_SPELLINGS = [/^(url|URL|jdbcUrl|jdbcURL)$/, /^(user|username|userName)$/, /^driverClass(Name)?$/];
/** Shiro looks for `x` among the properties of a map, and not among its entries. */
const ENTRY_AS_PROPERTY = /^(dataSourceProperties|connectProperties|dbProperties|properties)\.(.+)$/;

/** How to write a property's path, if a connection pool is certain to have none of this spelling. */
export function poolSpellingOf(className: string, path: string): string | undefined {
  if (!new RegExp(`^${POOL_PACKAGES}\\.`).test(className)) return undefined;
  if (ENTRY_AS_PROPERTY.test(path)) return path.replace(ENTRY_AS_PROPERTY, "$1[$2]");
  const [, ...names] = POOL_SETTINGS.find(([pool]) => pool.test(className)) ?? [];
  const name = names[SETTING_SPELLINGS.findIndex((spellings) => spellings.test(path))];
  return name === path ? undefined : name;
}

export function libraryClass(className: string): LibraryClass | undefined {
  return LIBRARY_CLASSES.find(({ names }) => names.test(className));
}

/** What the class is instead, if it is certain not to be of this type. */
export function describeIfNot(type: string, className: string): string | undefined {
  const known = GENERAL_TYPE.test(type) ? undefined : libraryClass(className);
  return known?.type === type ? undefined : known?.description;
}
