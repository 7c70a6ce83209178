package org.exactiv.work;

/** Why an analysis gave no answer. The message is a sentence for the person who asked. */
public final class ExactivException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The kinds of refusal. */
  public enum Kind {
    /** The data or the options have no valid analysis. */
    INPUT,
    /** The work is past a documented limit of the method. */
    LIMIT,
    /** The work does not fit in the heap. */
    MEMORY,
    /** The caller cancelled the work. */
    CANCELLED
  }

  private final Kind kind;

  ExactivException(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  /** The data or the options have no valid analysis. */
  public static ExactivException input(String message) {
    return new ExactivException(Kind.INPUT, message);
  }

  /** The work is past a limit; the message names the limit and what to use instead. */
  public static ExactivException limit(String message) {
    return new ExactivException(Kind.LIMIT, message);
  }

  public Kind kind() {
    return kind;
  }
}
