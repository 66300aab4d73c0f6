import gradus.std.Private;
import java.util.HashMap;
import java.util.Map;

class Login {
  private final Map<String, @Private String> passwords = new HashMap<>();

  void register(String user, @Private String password) {
    passwords.put(user, password.strip());
    System.out.println("registered " + user);
  }

  /** The one place where something about a password is allowed out. */
  @SuppressWarnings("gradus")
  boolean matches(String user, @Private String attempt) {
    return attempt.equals(passwords.get(user));
  }

  /** Rejected: the message carries the attempt into the log. */
  void signIn(String user, @Private String attempt) {
    if (!matches(user, attempt)) {
      String message = "wrong password for " + user + ": " + attempt;
      System.err.println(message);
    }
  }
}
