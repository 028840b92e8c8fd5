package dgrw;

import java.io.File;
import java.net.URISyntaxException;
import java.security.CodeSource;

/** The entry points of the native library, which keeps no state between calls. */
final class Native {
  private static final String LIBRARY = "dgrw_jni";
  private static boolean loaded;

  private Native() {}

  /** Loads the library from beside this class's jar, or else from {@code java.library.path}. */
  @SuppressWarnings("restricted")
  static synchronized void load() {
    if (loaded) {
      return;
    }
    File beside = besideJar();
    if (beside != null && beside.isFile()) {
      System.load(beside.getAbsolutePath());
    } else {
      System.loadLibrary(LIBRARY);
    }
    loaded = true;
  }

  /** Where the library would be, or null if this class was not loaded from a file. */
  private static File besideJar() {
    CodeSource source = Native.class.getProtectionDomain().getCodeSource();
    if (source == null || source.getLocation() == null) {
      return null;
    }
    try {
      File jar = new File(source.getLocation().toURI());
      return new File(jar.getParentFile(), System.mapLibraryName(LIBRARY));
    } catch (URISyntaxException | IllegalArgumentException notAFile) {
      return null;
    }
  }

  /** The expected {@code reward} until {@code formula} is satisfied, or else its probability. */
  static native Estimates check(
      Options options, Model model, Formula formula, int[] states, boolean reward, boolean maximum)
      throws DgrwException;

  static native Verdicts checkPaths(
      Options options, Model model, Formula formula, int[] states, boolean exists)
      throws DgrwException;

  static native Tradeoff checkMulti(Options options, Model model, Objective[] objectives, int state)
      throws DgrwException;

  static native long[] acceptingEndComponents(Model model, long[][][] pairs, long[] limits)
      throws DgrwException;

  static native Automaton translate(String formula, boolean rabin, long[] limits)
      throws DgrwException;
}
