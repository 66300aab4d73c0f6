//! `examples/spring`, built with the real Spring Boot and Lombok.

use crate::example::Example;
use crate::maven::online;

const ACCOUNT: &str = "src/main/java/example/accounts/Account.java";

#[test]
fn a_hash_returned_from_a_controller_fails_the_build_until_jackson_ignores_it() {
    let example = Example::copy("spring");
    online(&example, &["compile"])
        .exited(1)
        .says("[ERROR] error[exposed]")
        .says("AccountController.java:")
        .says("passwordHash");

    example.replace(ACCOUNT, "// @JsonIgnore", "@JsonIgnore");
    online(&example, &["compile"])
        .succeeded()
        .says("1 graded declaration: no errors");
}
