package dgrw;

import static dgrw.Models.chain;
import static dgrw.Models.gamble;
import static dgrw.Models.set;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** Limits, threads, stacks and leaks. */
class EnduranceTest {
  private final Dgrw dgrw = new Dgrw();

  @Test
  void eachLimitIsAnExceptionThatSaysWhatGrew() throws DgrwException {
    assertLimit("states", () -> dgrw.withMaxAutomatonStates(3).toRabin("X X X X X X a"));
    assertLimit("the model", () -> checkChain(dgrw.withMaxModelStates(99), chain(100)));
    assertLimit("memory", () -> checkChain(dgrw.withMaxMemory(1 << 20), chain(1_000_000)));
    String manyAtoms =
        IntStream.range(0, 40).mapToObj(i -> "a" + i).collect(Collectors.joining(" & "));
    assertLimit("atoms", () -> dgrw.toRabin(manyAtoms));
    assertEquals(0.25, checkChain(dgrw, chain(100)), 1e-9);
  }

  @Test
  void deepFormulasOverflowNoStack() throws Exception {
    assertEquals(2, onSmallStack(() -> dgrw.toRabin(nested(1_900)).stateCount()));
    DgrwException tooDeep =
        onSmallStack(() -> assertThrows(DgrwException.class, () -> dgrw.toRabin(nested(100_000))));
    assertEquals(DgrwException.Kind.LIMIT, tooDeep.kind(), tooDeep.getMessage());
  }

  @Test
  void aChainOfTenMillionStatesOverflowsNoStack() throws Exception {
    assertEquals(0.25, onSmallStack(() -> checkChain(dgrw, chain(10_000_000))), 1e-6);
  }

  @Test
  void threadsGetTheirOwnAnswers() throws Exception {
    List<Callable<Double>> checks = new ArrayList<>();
    for (int i = 1; i < 1000; i++) {
      Model model = gamble(i / 1000.0);
      String formula = "X ".repeat(i % 7) + "G F a";
      checks.add(() -> dgrw.maximum(model, formula, Map.of("a", set(1)), set(0)).value(0));
    }
    ExecutorService threads = Executors.newFixedThreadPool(8);
    List<Future<Double>> answers = threads.invokeAll(checks);
    threads.shutdown();
    for (int i = 1; i < 1000; i++) {
      assertEquals(i / 1000.0, answers.get(i - 1).get(), 1e-6);
    }
  }

  @Test
  void aThousandChecksLeakNothing() throws Exception {
    // Each round moves over 200 KiB of text and as much of arrays. The limit is on what Rust holds.
    Model model = chain(20_000);
    String padded = "G F goal" + " ".repeat(200_000);
    Dgrw limited = dgrw.withMaxMemory(16 << 20);
    long before = 0;
    for (int round = 0; round < 1100; round++) {
      if (round == 100) {
        before = residentKib();
      }
      double value = limited.maximum(model, padded, Map.of("goal", set(19_998)), set(0)).value(0);
      assertEquals(0.25, value, 1e-6);
      assertThrows(DgrwException.class, () -> limited.maximum(model, padded, Map.of(), set(0)));
    }
    long growth = residentKib() - before;
    assertTrue(growth < 40 << 10, "the process grew by " + growth + " KiB");
  }

  private static double checkChain(Dgrw options, Model chain) throws DgrwException {
    int goal = chain.stateCount() - 2;
    return options.maximum(chain, "G F goal", Map.of("goal", set(goal)), set(0)).value(0);
  }

  private static String nested(int depth) {
    return "(".repeat(depth) + "F a" + ")".repeat(depth);
  }

  private static <T> T onSmallStack(Callable<T> work) throws Exception {
    FutureTask<T> task = new FutureTask<>(work);
    new Thread(null, task, "small stack", 256 << 10).start();
    return task.get();
  }

  private static void assertLimit(String words, Executable call) {
    DgrwException failure = assertThrows(DgrwException.class, call);
    assertEquals(DgrwException.Kind.LIMIT, failure.kind(), failure.getMessage());
    assertTrue(failure.getMessage().contains(words), failure.getMessage());
  }

  private static long residentKib() throws IOException {
    String pid = Long.toString(ProcessHandle.current().pid());
    Process ps = new ProcessBuilder("ps", "-o", "rss=", "-p", pid).start();
    return Long.parseLong(
        new String(ps.getInputStream().readAllBytes(), StandardCharsets.US_ASCII).trim());
  }
}
