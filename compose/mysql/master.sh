#!/usr/bin/env bash
# Runs once, on the master's first start. Replicas get the schema and the accounts through the binlog.
MYSQL_PWD=$MYSQL_ROOT_PASSWORD mysql --user=root <<SQL
CREATE DATABASE app;
CREATE USER app IDENTIFIED BY '$(</secrets/mysql-app)';
GRANT ALL ON app.* TO app;
CREATE USER cdc IDENTIFIED BY '$(</secrets/mysql-cdc)';
GRANT REPLICATION SLAVE, REPLICATION CLIENT ON *.* TO cdc;
GRANT SELECT ON app.* TO cdc;
CREATE USER replicator IDENTIFIED BY '$(</secrets/mysql-replication)';
GRANT REPLICATION SLAVE ON *.* TO replicator;
SQL
