-- No foreign keys: a cascade leaves no trace in the binlog, and a followee may live on another shard.

CREATE TABLE users (
  id     BIGINT      NOT NULL PRIMARY KEY,
  handle VARCHAR(40) NOT NULL
) DEFAULT CHARSET = utf8mb4;

CREATE TABLE profiles (
  user_id      BIGINT       NOT NULL PRIMARY KEY,
  display_name VARCHAR(60)  NOT NULL,
  bio          VARCHAR(280) NOT NULL DEFAULT ''
) DEFAULT CHARSET = utf8mb4;

CREATE TABLE posts (
  id         BIGINT       NOT NULL AUTO_INCREMENT PRIMARY KEY,
  author_id  BIGINT       NOT NULL,
  body       VARCHAR(280) NOT NULL,
  created_at TIMESTAMP(3) NOT NULL DEFAULT CURRENT_TIMESTAMP(3),
  KEY by_author (author_id, created_at)
) DEFAULT CHARSET = utf8mb4;

CREATE TABLE follows (
  follower_id BIGINT NOT NULL,
  followee_id BIGINT NOT NULL,
  PRIMARY KEY (follower_id, followee_id)
);

-- Which shard this is, so that a frontend notices databases given in the wrong order.
CREATE TABLE shard (
  number INT NOT NULL PRIMARY KEY,
  total  INT NOT NULL
);

-- The client's own table, for writes from a replica region.
CREATE TABLE lookaside_writes (
  slot     SMALLINT NOT NULL PRIMARY KEY,
  write_id CHAR(16) NOT NULL
) COMMENT 'Lookaside, version 1';
