package example.application;

import example.library.Ticket;
import example.library.Venue;
import gradus.Once;

public final class Main {
  public static void main(String[] arguments) {
    Venue venue = new Venue();
    @Once Ticket ticket = venue.sell();
    venue.admit(ticket);
    venue.changeVaultCode(venue.vaultCode() + "0");
    venue.tellStaff("The vault has a new code");

    // Either of these lines fails the build:
    // venue.admit(ticket);
    // venue.tellStaff(venue.vaultCode());

    System.out.println("Visitors: " + venue.visitors());
  }
}
