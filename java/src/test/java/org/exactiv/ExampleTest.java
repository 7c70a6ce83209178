package org.exactiv;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class ExampleTest {
  /** The treated lie below two controls in all, and 4 of the 924 assignments do as well as that. */
  @Test
  void theExampleCompilesAndRuns() throws IOException, InterruptedException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process run =
        new ProcessBuilder(
                java, "-cp", System.getProperty("java.class.path"), "example/Example.java")
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    String output = new String(run.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, run.waitFor(), output);
    String first = output.lines().findFirst().orElseThrow();
    assertEquals(2 * 4.0 / 924, Double.parseDouble(first.substring("p = ".length())), 1e-12);
  }
}
