package example.accounts;

import com.fasterxml.jackson.annotation.JsonIgnore;
import gradus.std.Private;
import lombok.AllArgsConstructor;
import lombok.Getter;

@Getter
@AllArgsConstructor
public class Account {
  private final long id;
  private final String name;

  // @JsonIgnore
  private final @Private String passwordHash;
}
