package dgrw.agent;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a public static method that runs first whenever PRISM's method of the same name is called.
 *
 * <p>Its first parameter is the receiver, whose type names the patched class. The parameters of
 * PRISM's method follow, and then any {@link Field} parameters. PRISM's method returns what the
 * patch returns, unless that is null: then it goes on with its own code. For an int or a boolean
 * the patch returns the box.
 */
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface Patch {
  /** Marks a parameter that gets the value of a field of the receiver, protected or not. */
  @Retention(RetentionPolicy.CLASS)
  @Target(ElementType.PARAMETER)
  @interface Field {
    /** The name of the field. */
    String value();
  }

  /**
   * Marks a public static method that a constructor calls in place of PRISM's method of the same
   * name. Its parameters are the receiver and the arguments of that call.
   */
  @Retention(RetentionPolicy.CLASS)
  @Target(ElementType.METHOD)
  @interface InConstructorOf {
    /** The class whose constructor makes the call. */
    Class<?> value();
  }
}
