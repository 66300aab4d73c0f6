import gradus.*;
import gradus.std.*;
import vendor.Vendor;

class UsesStubs {
  static class Loud { @Override public String toString() { return "" + System.identityHashCode(this); } }
  static class Greedy extends Vendor { @Override public void send(@Uses(2) Object letter) {} } //~ bad-override

  void keep(@Private Object o) {}

  void classGrade(Vendor.Token token) { token.number(); token.spend(); }
  void classGradeTwice(Vendor.Token token) { token.spend(); token.spend(); } //~ overuse
  Object supertype(Vendor.Names names) { return names.get(0); } //~ grade-mismatch
  int freed(Vendor.Bag<@Private String> bag) { return bag.count(); }
  int notFreed(Vendor.Bag<@Private String> bag) { return bag.weight(); } //~ grade-mismatch
  void writesReceiver(Vendor.Bag<@Private String> bag, @Private String s) { bag.put(s); }
  void writesOpenReceiver(Vendor.Bag<String> bag, @Private String s) { bag.put(s); } //~ overuse
  Object field(Vendor v) { return v.key; } //~ grade-mismatch
  Object constructor(@Private char[] password) { return new Vendor("user", password); }
  void once(Vendor v, Vendor.Branch heir, @Uses(2) Object o) { v.send(o); heir.send(o); }
  void overload(Vendor v, @Uses(2) Object o) { v.send(o, 2); }
  void overloadShort(Vendor v, @Once Object o) { v.send(o, 2); } //~ overuse
  void receiver(@Once Vendor v) { v.close(); }
  void budget(Vendor v, @Graded("Real.ONE") Object o) { v.fee(o); v.fee(o); }
  void overBudget(Vendor v, @Graded("Real.ONE") Object o) { v.fee(o); v.fee(o); v.fee(o); } //~ overuse
  Object nested(Vendor v) { return v.table().get("k").get(0); } //~ grade-mismatch
  void typeVariable(@Once Integer number) { Vendor.count(number); }
  void poly(@Private String s) { keep(Vendor.encode(s)); }
  Object polyLeaks(@Private String s) { return Vendor.encode(s); } //~ overuse
  @Private String[] polyArray(@Private String s) { return Vendor.split(s); }
  String[] polyArrayLeaks(@Private String s) { return Vendor.split(s); } //~ overuse
  void polyElements(@Private String[] parts) { keep(Vendor.glue(parts)); }
  Object polyElementsLeak(@Private String[] parts) { return Vendor.glue(parts); } //~ grade-mismatch
  void callsToString(@Private String s) { keep(Vendor.show(s)); }
  void callsLoudToString(@Private Loud loud) { keep(Vendor.show(loud)); } //~ overuse
  void callsEquals(@Private String s) { keep(Vendor.same(s, "")); }
  void callsForeignEquals(@Private Loud loud) { keep(Vendor.same("", loud)); } //~ overuse
  void writes(@Private char[] target, @Private char letter) { Vendor.fill(target, letter); }
  void writesOpen(char[] target, @Private char letter) { Vendor.fill(target, letter); } //~ overuse
  Object jdk() { return System.getenv("KEY"); } //~ grade-mismatch
  void replaced(@Private String s) { keep(s.trim()); } //~ overuse
}
