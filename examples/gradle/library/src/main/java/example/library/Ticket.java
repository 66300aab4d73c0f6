package example.library;

/** Admits one visitor. */
public final class Ticket {
  Ticket() {}
}
