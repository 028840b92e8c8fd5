package dgrw.agent;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.MethodNode;

/** The call of one {@link Patch} from the start of PRISM's method. */
final class Hook implements Edit {
  private final String patchClass;
  private final MethodNode patch;

  /** The patch's parameters: the receiver, the arguments, then the fields. */
  private final Type[] parameters;

  private final List<String> fieldNames = new ArrayList<>();
  private boolean inserted;

  Hook(String patchClass, MethodNode patch) {
    this.patchClass = patchClass;
    this.patch = patch;
    parameters = Type.getArgumentTypes(patch.desc);
    if (patch.invisibleParameterAnnotations != null) {
      for (List<AnnotationNode> annotations : patch.invisibleParameterAnnotations) {
        AnnotationNode field = Edit.find(annotations, Patch.Field.class);
        if (field != null) {
          fieldNames.add((String) field.values.get(1));
        }
      }
    }
  }

  @Override
  public String target() {
    return parameters[0].getInternalName();
  }

  @Override
  public byte[] applyTo(byte[] code, ClassPath classPath) throws IOException, MismatchException {
    for (int i = 0; i < fieldNames.size(); i++) {
      classPath.requireMember(target(), fieldNames.get(i), fieldDescriptor(i));
    }
    ClassReader reader = new ClassReader(code);
    ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
    reader.accept(new Inserter(writer), 0);
    if (!inserted) {
      throw ClassPath.missing(target(), patch.name);
    }
    return writer.toByteArray();
  }

  /** Emits {@code r = patch(this, arguments..., fields...); if (r != null) return r;}. */
  private void emitCall(MethodVisitor code) {
    int slot = 0;
    for (int i = 0; i < firstField(); i++) {
      code.visitVarInsn(parameters[i].getOpcode(Opcodes.ILOAD), slot);
      slot += parameters[i].getSize();
    }
    for (int i = 0; i < fieldNames.size(); i++) {
      code.visitVarInsn(Opcodes.ALOAD, 0);
      code.visitFieldInsn(Opcodes.GETFIELD, target(), fieldNames.get(i), fieldDescriptor(i));
    }
    code.visitMethodInsn(Opcodes.INVOKESTATIC, patchClass, patch.name, patch.desc, false);
    Label declined = new Label();
    code.visitInsn(Opcodes.DUP);
    code.visitJumpInsn(Opcodes.IFNULL, declined);
    emitReturn(code);
    code.visitLabel(declined);
    Object[] stack = {Type.getReturnType(patch.desc).getInternalName()};
    code.visitFrame(Opcodes.F_SAME1, 0, null, 1, stack);
    code.visitInsn(Opcodes.POP);
    inserted = true;
  }

  private void emitReturn(MethodVisitor code) {
    Type result = targetResult();
    if (result.getSort() != Type.OBJECT) {
      String box = Type.getReturnType(patch.desc).getInternalName();
      String unbox = result.getClassName() + "Value";
      code.visitMethodInsn(
          Opcodes.INVOKEVIRTUAL, box, unbox, Type.getMethodDescriptor(result), false);
    }
    code.visitInsn(result.getOpcode(Opcodes.IRETURN));
  }

  private int firstField() {
    return parameters.length - fieldNames.size();
  }

  private String fieldDescriptor(int field) {
    return parameters[firstField() + field].getDescriptor();
  }

  private String targetDescriptor() {
    Type[] arguments = Arrays.copyOfRange(parameters, 1, firstField());
    return Type.getMethodDescriptor(targetResult(), arguments);
  }

  /** What PRISM's method returns: a patch boxes a primitive, so that it can decline. */
  private Type targetResult() {
    Type result = Type.getReturnType(patch.desc);
    if (result.equals(Type.getType(Integer.class))) {
      return Type.INT_TYPE;
    }
    return result.equals(Type.getType(Boolean.class)) ? Type.BOOLEAN_TYPE : result;
  }

  /** Copies a class, adding the call to the one method that matches. */
  private final class Inserter extends ClassVisitor {
    Inserter(ClassVisitor next) {
      super(Opcodes.ASM9, next);
    }

    @Override
    public MethodVisitor visitMethod(
        int access, String name, String descriptor, String signature, String[] exceptions) {
      MethodVisitor next = super.visitMethod(access, name, descriptor, signature, exceptions);
      boolean isStatic = (access & Opcodes.ACC_STATIC) != 0;
      if (isStatic || !name.equals(patch.name) || !descriptor.equals(targetDescriptor())) {
        return next;
      }
      return new MethodVisitor(Opcodes.ASM9, next) {
        @Override
        public void visitCode() {
          super.visitCode();
          emitCall(next);
        }
      };
    }
  }
}
