import gradus.Once;

class Gate {
  record Ticket(int seat) {}

  void admit(@Once Ticket ticket) {}

  void enter(@Once Ticket ticket) {
    admit(ticket);
    admit(ticket);
  }
}
