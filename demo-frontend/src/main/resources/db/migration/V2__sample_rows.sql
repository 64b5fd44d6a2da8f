-- 200 sample users, named for a colour and an animal. Each has five posts and follows about half of the others.
-- Each shard gets its own users' rows.

INSERT INTO users (id, handle)
WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 200)
SELECT n, CONCAT('sample', n) FROM numbers WHERE (n - 1) % ${shards} = ${shard};

INSERT INTO profiles (user_id, display_name, bio)
SELECT id,
       CONCAT(ELT(1 + (id + (id - 1) DIV 20) % 10,
                  'Teal', 'Amber', 'Coral', 'Indigo', 'Jade', 'Lilac', 'Ochre', 'Russet', 'Silver', 'Crimson'),
              ' ',
              ELT(1 + id % 20,
                  'Wren', 'Otter', 'Heron', 'Lynx', 'Badger', 'Puffin', 'Gecko', 'Marten', 'Ibis', 'Tapir',
                  'Newt', 'Bison', 'Finch', 'Koala', 'Moth', 'Orca', 'Quail', 'Seal', 'Vole', 'Yak')),
       CONCAT('Sample user number ', id, '.')
FROM users;

INSERT INTO posts (author_id, body, created_at)
WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 5)
SELECT id,
       ELT(1 + (id * 5 + n * 7) % 13,
           'Missed the cache, took a lease, read the database once. Everyone behind me got a hit.',
           'Changed my bio in one cluster. By the time I looked at the other, it was already there.',
           'Deleting beats updating: two deletes can arrive in any order.',
           'A server went away this morning and the gutter took its keys. The database never noticed.',
           'This feed reads a few hundred keys, and most of them travel together.',
           'Somebody ran an UPDATE by hand in the console. The binlog told the cache anyway.',
           'Two hundred of us wanted the same key at once. One fetched it and the rest waited a moment.',
           'I was about to store an old value, but my lease had been voided. Good.',
           'Wrote from the replica region and read it straight back, thanks to a marker.',
           'A new cluster starts cold, so it borrows from a warm one.',
           'Posts like this one live in the regional pool, once for all clusters.',
           'Nothing in the cache is precious. Everything in the database is.',
           'Asked for a user who does not exist. Even that answer gets cached.'),
       CURRENT_TIMESTAMP(3) - INTERVAL (n - 1) * 1400 + 7 * (1 + id * 37 % 200) MINUTE
FROM users CROSS JOIN numbers;

INSERT INTO follows (follower_id, followee_id)
WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 200)
SELECT id, n FROM users CROSS JOIN numbers WHERE id <> n AND (id * 31 + n * 17) % 7 < 4;

-- Last, so that a replica that has this row has all the others.
INSERT INTO shard (number, total) VALUES (${shard}, ${shards});
