import gradus.Graded;
import java.lang.annotation.ElementType;
import java.lang.annotation.Target;

@Target(ElementType.TYPE_USE)
@Graded("Attention.NEEDED")
@interface NeedsReview {}

@NeedsReview
record Alert(String reason) {
  void escalate() {}

  void dismiss() {}
}

class Orders {
  Alert screen(int amount) { return amount > 9000 ? new Alert("a large amount") : null; }

  void place(int amount) {
    Alert alert = screen(amount);
    if (alert != null) {
      System.out.println(alert.reason());
      alert.escalate();
    }
  }

  void placeQuickly(int amount) {
    Alert alert = screen(amount);
    System.out.println(alert);
  } // An error: printing it is no review.
}
