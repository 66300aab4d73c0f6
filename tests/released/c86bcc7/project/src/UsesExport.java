import gradus.*;
import gradus.std.*;
import java.util.List;
import post.Post;

class UsesExport {
  void use(@Once Object o) {}
  void keep(@Private Object o) {}

  Object field(Post p) { return p.address; } //~ grade-mismatch
  char element(Post p) { return p.code[0]; } //~ grade-mismatch
  Object result(Post p) { use(p.issue()); return p.issue(); } //~ grade-mismatch
  void receiver(@Once Post p) { p.close(); }
  void receiverTwice(@Once Post p) { p.close(); p.close(); } //~ overuse
  void count(Post p, @Uses(2) Object o) { p.copy(null, o); }
  void countShort(Post p, @Once Object o) { p.copy(null, o); } //~ overuse
  void borrowed(Post p, @Once Object o) { p.weigh(o); p.weigh(o); use(o); }
  void alias(Post p, @Post.Sealed Object o) { p.hold(o); }
  Object aliasLeaks(@Post.Sealed Object o) { return o; } //~ overuse
  void homomorphism(Post p, @Private Object o) { p.hold(o); }
  void budget(Post p, @Graded("Real.ONE") Object o) { p.fee(o); p.tip(o); p.tip(o); }
  void overBudget(Post p, @Graded("Real.ONE") Object o) { p.fee(o); p.fee(o); p.tip(o); } //~ overuse
  void classGrade(Post.Stamp stamp) { stamp.price(); stamp.cancel(); }
  void classGradeTwice(Post.Stamp stamp) { stamp.cancel(); stamp.cancel(); } //~ overuse
  Object constructorGrade() { return new Post.Voucher(); } //~ grade-mismatch
  @Once Object stored(@Once Object a, @Once Object b) { return new Post.Parcel(a, b); }
  Object storedForAll(@Once Object a) { return new Post.Parcel(a, null); } //~ overuse
  void accessors(Post.@Uses(2) Parcel parcel) { use(parcel.left()); use(parcel.right()); }
  void accessorsShort(Post.@Once Parcel parcel) { use(parcel.left()); use(parcel.right()); } //~ overuse
  void inherited(Post.Rider rider, @Once Object o) { rider.carry(o); }
  Post.Carrier lambda() { return letter -> System.out.println(letter); } //~ overuse
  void opaqueClass(Post.Box<@Private String> box, Post.Board<String, @Private String> board) { keep(box.get()); }
  void openClass(Post.Board<@Private String, String> board) {} //~ grade-mismatch
  void opaqueMethod(Post p) { keep(Post.same(p.address)); }
  void openMethod(List<@Private String> list) { Post.shout(list); } //~ grade-mismatch
  Object supertype(Post.Register register) { return register.get(0); } //~ grade-mismatch
  Object nested(Post p) { return p.routes().get("k").get(0); } //~ grade-mismatch
  void inner(Post p, @Once Object deed) { p.new Branch(deed); }
  void poly(Post p) { keep(Post.tidy(p.address)); }
  Object polyLeaks(Post p) { return Post.tidy(p.address); } //~ grade-mismatch
}
