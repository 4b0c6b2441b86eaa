-- A session store of format 1, which every later release must open. Never change this file.
-- token: sGw7VNt6zndz45omz.dVESu3lTWwWmKp1ucmB6i7rbTbzHyOOjb2KtM9hdyac
-- remember-me token: rGw7VNt6zndz45omz.FZHcOvS1CYjpcehGbsUxM4-ZvoLbNn9KcpwsBw1xnMk
CREATE TABLE session_format (version INTEGER NOT NULL);
CREATE TABLE sessions (key TEXT PRIMARY KEY, kind TEXT NOT NULL, username TEXT, displaced INTEGER NOT NULL, ends_at INTEGER NOT NULL, json TEXT NOT NULL);
CREATE INDEX sessions_by_user ON sessions (username, kind, displaced);
CREATE INDEX sessions_by_end ON sessions (ends_at);
CREATE TABLE attempts (account TEXT PRIMARY KEY, ends_at INTEGER NOT NULL, json TEXT NOT NULL);
INSERT INTO session_format VALUES (1);
INSERT INTO sessions VALUES ('rGw7VNt6zndz45omz.nZ6kF6a-EyYfJrwrpxoN_UQZTeRCHtZrLs9lmr8xDAE', 'remember', 'bob', 0, 3945126069020, '{"key":"rGw7VNt6zndz45omz.nZ6kF6a-EyYfJrwrpxoN_UQZTeRCHtZrLs9lmr8xDAE","kind":"remember","user":"bob","createdAt":1797642422020,"lastSeenAt":1797642422020,"idleTimeout":2147483647000,"expiresAt":3945126069020,"credential":"uDGF5R-TvNGQoxkN1Kz1YO","attributes":{}}');
INSERT INTO sessions VALUES ('sGw7VNt6zndz45omz.XVX0IArK23WBH383HoE9MYBzFj370sto77oW5y9-EqQ', 'session', 'bob', 0, 4951242422021, '{"key":"sGw7VNt6zndz45omz.XVX0IArK23WBH383HoE9MYBzFj370sto77oW5y9-EqQ","kind":"session","user":"bob","createdAt":1797642422021,"lastSeenAt":1797642422021,"idleTimeout":3153600000000,"expiresAt":4951242422021,"credential":"yKLvvY0Z_CAAe7rutKlxte","attributes":{".cart":"[1]"},"rememberKey":"rGw7VNt6zndz45omz.nZ6kF6a-EyYfJrwrpxoN_UQZTeRCHtZrLs9lmr8xDAE"}');
INSERT INTO attempts VALUES ('gbY32PzSxtpjWeaWMROhFw3nleS3JbhNHgtM_Z7FjOk', 0, '{"failures":0,"until":0,"pending":{}}');
