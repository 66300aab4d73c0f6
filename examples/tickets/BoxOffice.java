import gradus.Borrowed;
import gradus.Once;

/** With the grade on the class, no voucher anywhere is used twice. */
@Once
class Voucher {
  final int cents;

  Voucher(int cents) {
    this.cents = cents;
  }

  boolean covers(@Borrowed Voucher this, int price) {
    return cents >= price;
  }

  /** Spends this voucher, and gives back the change. */
  Voucher pay(int price) {
    return new Voucher(cents - price);
  }
}

class BoxOffice {
  Voucher buyAll(Voucher voucher, int[] prices) {
    for (int price : prices) {
      if (voucher.covers(price)) {
        voucher = voucher.pay(price);
      }
    }
    return voucher;
  }

  /** Rejected: it forgets the change, and pays with the same voucher each time. */
  void buyAllForFree(Voucher voucher, int[] prices) {
    for (int price : prices) {
      voucher.pay(price);
    }
  }
}
