<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dgrw</groupId>
    <artifactId>dgrw-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>dgrw</artifactId>
  <description>Java binding to dgrw's LTL translator and probabilistic model checker</description>

  <properties>
    <dgrw.library.dir>${project.basedir}/../target/release</dgrw.library.dir>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <version>5.14.2</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- The heap is all there from the start, so that any growth of the process is native. -->
          <argLine>-Xms512m -Xmx512m -XX:+AlwaysPreTouch -Xcheck:jni "-Djava.library.path=${dgrw.library.dir}"</argLine>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
