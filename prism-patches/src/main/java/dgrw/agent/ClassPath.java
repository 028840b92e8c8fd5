package dgrw.agent;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Looks into PRISM's class files without loading them, since a loaded class stays as it is. */
final class ClassPath {
  private final Map<String, ClassNode> declarations = new HashMap<>();

  /** The class file of the class with the given internal name. */
  byte[] bytes(String name) throws IOException, MismatchException {
    try (InputStream in = ClassLoader.getSystemResourceAsStream(name + ".class")) {
      if (in == null) {
        throw new MismatchException("it has no class " + javaName(name));
      }
      return in.readAllBytes();
    }
  }

  /** Fails unless PRISM has every method and field that the code of {@code user} refers to. */
  void requireMembersUsedBy(ClassNode user) throws IOException, MismatchException {
    for (MethodNode method : user.methods) {
      for (AbstractInsnNode instruction : method.instructions) {
        if (instruction instanceof MethodInsnNode) {
          MethodInsnNode call = (MethodInsnNode) instruction;
          requireMember(call.owner, call.name, call.desc);
        } else if (instruction instanceof FieldInsnNode) {
          FieldInsnNode access = (FieldInsnNode) instruction;
          requireMember(access.owner, access.name, access.desc);
        }
      }
    }
  }

  /** Fails if {@code owner} is PRISM's and neither declares nor inherits the member. */
  void requireMember(String owner, String name, String descriptor)
      throws IOException, MismatchException {
    boolean prisms = !isPlatform(owner) && !owner.startsWith("dgrw/") && !owner.startsWith("[");
    if (prisms && !has(owner, name, descriptor)) {
      throw missing(owner, name);
    }
  }

  static MismatchException missing(String owner, String member) {
    return new MismatchException(javaName(owner) + "." + member + " is missing or has changed");
  }

  private boolean has(String owner, String name, String descriptor)
      throws IOException, MismatchException {
    if (isPlatform(owner)) {
      return platformHas(owner, name, descriptor);
    }
    ClassNode node = declaration(owner);
    for (MethodNode method : node.methods) {
      if (method.name.equals(name) && method.desc.equals(descriptor)) {
        return true;
      }
    }
    for (FieldNode field : node.fields) {
      if (field.name.equals(name) && field.desc.equals(descriptor)) {
        return true;
      }
    }
    if (name.equals("<init>")) {
      return false;
    }
    List<String> parents = new ArrayList<>(List.of(node.superName));
    parents.addAll(node.interfaces);
    for (String parent : parents) {
      if (has(parent, name, descriptor)) {
        return true;
      }
    }
    return false;
  }

  /** By reflection, since the JDK's class files may be newer than ASM. */
  private static boolean platformHas(String owner, String name, String descriptor) {
    try {
      for (Method method : Class.forName(javaName(owner)).getMethods()) {
        if (method.getName().equals(name) && Type.getMethodDescriptor(method).equals(descriptor)) {
          return true;
        }
      }
      return false;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  private ClassNode declaration(String name) throws IOException, MismatchException {
    ClassNode node = declarations.get(name);
    if (node == null) {
      node = new ClassNode();
      new ClassReader(bytes(name)).accept(node, ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
      declarations.put(name, node);
    }
    return node;
  }

  private static boolean isPlatform(String name) {
    return name.startsWith("java/");
  }

  private static String javaName(String internalName) {
    return internalName.replace('/', '.');
  }
}
