package example.library;

import example.grades.Internal;
import example.grades.Secret;
import gradus.Once;

/** Its grades bind every module that uses it. */
public final class Venue {
  private @Secret String vaultCode = "4711";
  private @Internal String staffNote = "";
  private int visitors;

  public @Once Ticket sell() {
    return new Ticket();
  }

  public void admit(@Once Ticket ticket) {
    visitors++;
  }

  public int visitors() {
    return visitors;
  }

  public @Secret String vaultCode() {
    return vaultCode;
  }

  public void changeVaultCode(@Secret String code) {
    vaultCode = code;
  }

  public void tellStaff(@Internal String note) {
    staffNote = note;
  }
}
