package dgrw.agent;

import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Sends the calls that a constructor makes to a {@link Patch.InConstructorOf} instead. */
final class Redirect implements Edit {
  private final String patchClass;
  private final MethodNode patch;
  private final Type constructed;

  Redirect(String patchClass, MethodNode patch, Type constructed) {
    this.patchClass = patchClass;
    this.patch = patch;
    this.constructed = constructed;
  }

  @Override
  public String target() {
    return constructed.getInternalName();
  }

  @Override
  public byte[] applyTo(byte[] code, ClassPath classPath) throws MismatchException {
    ClassNode node = new ClassNode();
    new ClassReader(code).accept(node, 0);
    boolean found = false;
    for (MethodNode method : node.methods) {
      if (method.name.equals("<init>")) {
        for (AbstractInsnNode instruction : method.instructions) {
          found |= instruction instanceof MethodInsnNode && redirect((MethodInsnNode) instruction);
        }
      }
    }
    if (!found) {
      throw ClassPath.missing(target(), "<init>");
    }
    ClassWriter writer = new ClassWriter(0);
    node.accept(writer);
    return writer.toByteArray();
  }

  /** The receiver becomes the first argument, so the stack and its frames stay as they are. */
  private boolean redirect(MethodInsnNode call) {
    String withReceiver = "(L" + call.owner + ";" + call.desc.substring(1);
    if (call.getOpcode() != Opcodes.INVOKEVIRTUAL
        || !call.name.equals(patch.name)
        || !withReceiver.equals(patch.desc)) {
      return false;
    }
    call.setOpcode(Opcodes.INVOKESTATIC);
    call.owner = patchClass;
    call.desc = patch.desc;
    return true;
  }
}
