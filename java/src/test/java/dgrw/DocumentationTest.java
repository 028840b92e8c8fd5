package dgrw;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DocumentationTest {
  @Test
  void theExampleInTheManualPrintsWhatTheManualSays(@TempDir Path folder) throws Exception {
    String page = Files.readString(Path.of("..", "docs", "java-api.md")).replace("\r", "");
    Path source = Files.writeString(folder.resolve("Example.java"), block(page, "java"));
    Path classes = Path.of(Dgrw.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    Process java =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Djava.library.path=" + System.getProperty("java.library.path"),
                "-cp",
                classes.toString(),
                source.toString())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    String output = new String(java.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(block(page, "text"), output.replace("\r", ""));
    assertEquals(0, java.waitFor());
  }

  /** The first fenced block in {@code language}. */
  private static String block(String page, String language) {
    String fence = "```" + language + "\n";
    int start = page.indexOf(fence) + fence.length();
    return page.substring(start, page.indexOf("```", start));
  }
}
