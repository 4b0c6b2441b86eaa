// A session is a hash: "record" (JSON), "seen", "ends", "idle", "limit" (its absolute end), "member", and "a:NAME" for each
// attribute. A sorted set for each user and kind holds the live ones by their end; one that is not in it is displaced.
// Both keys have the same hash tag, so each script runs on one node of a cluster.

const EXPIRE_GROUP = `
local function keep(key, ms)
  if redis.call('PTTL', key) < ms then redis.call('PEXPIRE', key, ms) end
end`;

/** KEYS: session, group. ARGV: now, ends, limit, member, anonymous, then fields and values. Returns the displaced members. */
export const CREATE = `${EXPIRE_GROUP}
local now, ends, limit = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3])
redis.call('ZREMRANGEBYSCORE', KEYS[2], '-inf', ARGV[1])
local over = redis.call('ZCARD', KEYS[2]) + 1 - limit
local displaced = {}
if over > 0 then
  local members = redis.call('ZRANGE', KEYS[2], 0, ARGV[5] == '1' and over - 1 or -1)
  if ARGV[5] ~= '1' then table.sort(members) end
  for i = 1, over do
    displaced[i] = members[i]
    redis.call('ZREM', KEYS[2], members[i])
  end
end
for i = 6, #ARGV, 2 do redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
redis.call('PEXPIRE', KEYS[1], ends - now)
redis.call('ZADD', KEYS[2], ARGV[2], ARGV[4])
keep(KEYS[2], ends - now)
return displaced`;

const LOOK_UP = `
local now = tonumber(ARGV[1])
local ends, idle, limit, member = unpack(redis.call('HMGET', KEYS[1], 'ends', 'idle', 'limit', 'member'))
if not ends or tonumber(ends) <= now then return nil end
local live = redis.call('ZSCORE', KEYS[2], member)`;

/** KEYS: session, group. ARGV: now, and 1 to mark it as used. Returns whether it is live, and its fields. */
export const READ = `${EXPIRE_GROUP}${LOOK_UP}
local later = math.min(now + tonumber(idle), tonumber(limit))
local text = string.format('%.0f', later)
-- A Redis that is full refuses the write. The session is then not prolonged, but can still be used and ended.
if live and ARGV[2] == '1' and later >= tonumber(ends) and redis.pcall('HSET', KEYS[1], 'seen', ARGV[1], 'ends', text) == 0 then
  redis.call('PEXPIRE', KEYS[1], later - now)
  redis.call('ZADD', KEYS[2], text, member)
  keep(KEYS[2], later - now)
end
return { live and 1 or 0, redis.call('HGETALL', KEYS[1]) }`;

/** KEYS: session, group. ARGV: now, field, value. Without a value, the field is deleted. */
export const SET_ATTRIBUTE = `${LOOK_UP}
if not live then return nil end
if ARGV[3] then redis.call('HSET', KEYS[1], ARGV[2], ARGV[3]) else redis.call('HDEL', KEYS[1], ARGV[2]) end
return 1`;

/** KEYS: session, group. Returns as READ does. */
export const REMOVE = `
local member = redis.call('HGET', KEYS[1], 'member')
if not member then return nil end
local found = { redis.call('ZREM', KEYS[2], member), redis.call('HGETALL', KEYS[1]) }
redis.call('DEL', KEYS[1])
return found`;

/**
 * KEYS: the account's count, as JSON. ARGV: now, id, deadline, the most failures, the lock time, the format, and "begin" or
 * an outcome. It does what attempts.ts does.
 */
export const ATTEMPT = `
local now, step = tonumber(ARGV[1]), ARGV[7]
local count = cjson.decode(redis.call('GET', KEYS[1]) or '{"failures":0,"ends":0,"pending":{}}')
if count.ends <= now or step == 'success' then count.failures, count.ends = 0, 0 end
count.pending[ARGV[2]] = nil
local under_way, last = 0, 0
for id, deadline in pairs(count.pending) do
  if deadline <= now then count.pending[id] = nil else under_way, last = under_way + 1, math.max(last, deadline) end
end
if step == 'begin' then
  if count.failures >= tonumber(ARGV[4]) then return 'locked' end
  if count.failures + under_way >= tonumber(ARGV[4]) then return 'busy' end
  count.pending[ARGV[2]], last = tonumber(ARGV[3]), math.max(last, tonumber(ARGV[3]))
elseif step == 'failure' then
  count.failures, count.ends = count.failures + 1, now + tonumber(ARGV[5])
end
count.version = tonumber(ARGV[6])
last = math.max(last, count.ends)
if last > now then redis.call('SET', KEYS[1], cjson.encode(count), 'PX', last - now) else redis.call('DEL', KEYS[1]) end
return 'begun'`;
