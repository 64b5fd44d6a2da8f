<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.lookaside</groupId>
    <artifactId>lookaside</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>lookaside-client</artifactId>
  <description>The look-aside library</description>
</project>
