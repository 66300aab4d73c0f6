import gradus.Borrowed;
import gradus.std.Linear;
import java.io.IOException;

/** Each one ends in exactly one of `commit` and `rollback`. */
@Linear
final class Transaction {
  void commit() {}

  void rollback() {}

  /** A borrowed receiver is not used up. */
  void write(@Borrowed Transaction this, String account, int change) throws IOException {}
}

class Transfers {
  void transfer(String from, String to, int amount) throws IOException {
    Transaction work = new Transaction();
    try {
      work.write(from, -amount);
      work.write(to, amount);
    } catch (IOException | RuntimeException failure) {
      work.rollback();
      throw failure;
    }
    work.commit();
  }

  void deposit(String to, int amount) throws IOException {
    Transaction work = new Transaction();
    work.write(to, amount); // An error: if this fails, the transaction stays open.
    work.commit();
  }

  void undo(Transaction work, boolean isSure) {
    if (isSure) work.commit();
    work.rollback(); // An error: it may have been committed.
  }
}
