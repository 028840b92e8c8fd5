package dgrw.agent;

import dgrw.Dgrw;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.net.URISyntaxException;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;

/** Patches PRISM's classes as they load: all of them, or none if anything does not fit. */
public final class Agent {
  private static final String PATCH_PACKAGE = "dgrw/patches/";

  private Agent() {}

  /** The entry point for {@code -javaagent}. */
  public static void premain(String options, Instrumentation instrumentation) {
    try {
      Map<String, byte[]> patched = patchedClasses(patchClasses());
      // Loads the native library now, so that no query finds it missing.
      new Dgrw();
      instrumentation.addTransformer(replacing(patched));
    } catch (MismatchException e) {
      warn("this PRISM does not match the patches: " + e.getMessage());
    } catch (IOException | URISyntaxException | RuntimeException | LinkageError e) {
      warn("the patches cannot be loaded: " + e);
    }
  }

  private static void warn(String cause) {
    System.err.println("dgrw: warning: " + cause + ".");
    System.err.println("dgrw: PRISM runs unpatched. If PRISM has changed, install dgrw again.");
  }

  /** The new code of each class that a patch applies to, by internal name. */
  private static Map<String, byte[]> patchedClasses(List<ClassNode> patchClasses)
      throws IOException, MismatchException {
    if (patchClasses.isEmpty()) {
      throw new MismatchException("they did not compile against it when dgrw was installed");
    }
    ClassPath classPath = new ClassPath();
    Map<String, byte[]> patched = new HashMap<>();
    for (ClassNode patchClass : patchClasses) {
      classPath.requireMembersUsedBy(patchClass);
      for (Edit edit : Edit.declaredIn(patchClass)) {
        byte[] earlier = patched.get(edit.target());
        byte[] code = earlier != null ? earlier : classPath.bytes(edit.target());
        patched.put(edit.target(), edit.applyTo(code, classPath));
      }
    }
    return patched;
  }

  private static List<ClassNode> patchClasses() throws IOException, URISyntaxException {
    File file = new File(Agent.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    List<ClassNode> classes = new ArrayList<>();
    try (JarFile jar = new JarFile(file)) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        if (entry.getName().startsWith(PATCH_PACKAGE) && entry.getName().endsWith(".class")) {
          try (InputStream in = jar.getInputStream(entry)) {
            ClassNode node = new ClassNode();
            new ClassReader(in).accept(node, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
            classes.add(node);
          }
        }
      }
    }
    return classes;
  }

  private static ClassFileTransformer replacing(Map<String, byte[]> patched) {
    ClassLoader prismLoader = ClassLoader.getSystemClassLoader();
    return new ClassFileTransformer() {
      @Override
      public byte[] transform(
          ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] code) {
        return loader == prismLoader ? patched.get(name) : null;
      }
    };
  }
}
