<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.lookaside</groupId>
    <artifactId>lookaside</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>lookaside-router-service</artifactId>
  <description>Batches and routes requests to memcached pools</description>
</project>
