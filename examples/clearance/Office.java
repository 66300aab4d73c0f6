import gradus.std.Private;

class Office {
  void fileInVault(@Secret String text) {}

  void postOnIntranet(@Internal String text) {}

  void circulate(@Internal String memo, @Private String note) {
    fileInVault(memo);
    postOnIntranet(memo);
    postOnIntranet(note);
  }

  /** Rejected: the intranet is too wide an audience. */
  void announce(@Secret String merger) {
    postOnIntranet("News: " + merger);
  }
}
