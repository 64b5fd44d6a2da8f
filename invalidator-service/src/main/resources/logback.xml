<?xml version="1.0" encoding="UTF-8"?>
<configuration>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <encoder>
      <charset>UTF-8</charset>
      <pattern>%d{ISO8601} %-5level %replace(%msg){'\p{Cntrl}', ' '}%n</pattern>
    </encoder>
  </appender>

  <logger name="dev.lookaside" level="INFO"/>
  <!-- Their failures reach our own log, once and on one line. -->
  <logger name="io.debezium" level="OFF"/>
  <logger name="org.apache.kafka" level="OFF"/>
  <logger name="org.mariadb" level="OFF"/>
  <logger name="io.lettuce" level="OFF"/>
  <logger name="com.github.shyiko" level="OFF"/>
  <logger name="org.springframework.boot.SpringApplication" level="OFF"/>
  <logger name="org.springframework.boot.diagnostics" level="OFF"/>

  <root level="ERROR">
    <appender-ref ref="console"/>
  </root>
</configuration>
