<?xml version="1.0" encoding="UTF-8"?>
<!-- Only a way to fetch the classpath of Launcher.java. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>gradus</groupId>
  <artifactId>gradle8-launcher</artifactId>
  <version>0</version>

  <dependencies>
    <dependency>
      <groupId>dev.gradleplugins</groupId>
      <artifactId>gradle-api</artifactId>
      <version>8.11.1</version>
    </dependency>
  </dependencies>
</project>
