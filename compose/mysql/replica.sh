#!/usr/bin/env bash
# Runs once, on the replica's first start. The server begins to replicate when it next starts, a moment later.
MYSQL_PWD=$MYSQL_ROOT_PASSWORD mysql --user=root <<SQL
CHANGE REPLICATION SOURCE TO SOURCE_HOST = 'east-mysql', SOURCE_SSL = 1, SOURCE_AUTO_POSITION = 1,
  SOURCE_USER = 'replicator', SOURCE_PASSWORD = '$(</secrets/mysql-replication)',
  SOURCE_CONNECT_RETRY = 5, SOURCE_RETRY_COUNT = 86400;
SQL
