package example.accounts;

import java.util.List;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
class AccountController {
  private final List<Account> accounts = List.of(new Account(1, "admin", "not-a-real-hash"));

  @GetMapping("/accounts")
  List<Account> all() {
    return accounts;
  }
}
