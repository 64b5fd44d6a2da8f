-- One operation on one key's markers: a sorted set of write ids, each scored with the millisecond of its expiry.
-- Gives {result, epoch}. The epoch names this life of Redis's data, so a router that knew another sees the loss.
local markers, epoch_key, doubt_key = KEYS[1], KEYS[2], KEYS[3]
local operation, write_id, millis, known_epoch, doubt_seconds = ARGV[1], ARGV[2], tonumber(ARGV[3]), ARGV[4], ARGV[5]

local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

local epoch = redis.call('GET', epoch_key)
if not epoch then
  epoch = time[1] .. '.' .. time[2]
  redis.call('SET', epoch_key, epoch)
end
if known_epoch ~= '' and known_epoch ~= epoch then
  redis.call('SET', doubt_key, '', 'EX', doubt_seconds)
end

if operation == 'COUNT' then
  local in_doubt = redis.call('EXISTS', doubt_key) == 1
  return {in_doubt and -1 or redis.call('ZCOUNT', markers, now, '+inf'), epoch}
end

redis.call('ZREMRANGEBYSCORE', markers, '-inf', now)
local existed = redis.call('ZSCORE', markers, write_id) and 1 or 0
if operation == 'CLEAR' then
  redis.call('ZREM', markers, write_id)
elseif operation == 'SET' or existed == 1 then
  redis.call('ZADD', markers, now + millis, write_id)
end
local last = redis.call('ZRANGE', markers, -1, -1, 'WITHSCORES')
if last[2] then
  redis.call('PEXPIREAT', markers, last[2])
end
return {existed, epoch}
