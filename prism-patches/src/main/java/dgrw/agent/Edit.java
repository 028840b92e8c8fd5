package dgrw.agent;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** A change to one of PRISM's classes, which makes it call a patch. */
interface Edit {
  /** The internal name of the class to change. */
  String target();

  /** The class file {@code code} of the target, changed. */
  byte[] applyTo(byte[] code, ClassPath classPath) throws IOException, MismatchException;

  /** An edit for each method of {@code owner} that is marked as a patch. */
  static List<Edit> declaredIn(ClassNode owner) {
    List<Edit> edits = new ArrayList<>();
    for (MethodNode method : owner.methods) {
      AnnotationNode call = find(method.invisibleAnnotations, Patch.InConstructorOf.class);
      if (call != null) {
        edits.add(new Redirect(owner.name, method, (Type) call.values.get(1)));
      } else if (find(method.invisibleAnnotations, Patch.class) != null) {
        edits.add(new Hook(owner.name, method));
      }
    }
    return edits;
  }

  /** The one of {@code annotations} that has this type, or null. */
  static AnnotationNode find(List<AnnotationNode> annotations, Class<?> type) {
    if (annotations != null) {
      for (AnnotationNode annotation : annotations) {
        if (annotation.desc.equals(Type.getDescriptor(type))) {
          return annotation;
        }
      }
    }
    return null;
  }
}
