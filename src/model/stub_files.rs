//! The files in `stubs/`, each named after its package.

macro_rules! stub_files {
    ($($package:literal,)*) => {
        pub const FILES: [(&str, &str); [$($package),*].len()] =
            [$(($package, include_str!(concat!("../../stubs/", $package, ".stub")))),*];
    };
}

stub_files! {
    "com.fasterxml.jackson.core",
    "com.fasterxml.jackson.databind",
    "com.fasterxml.jackson.databind.node",
    "com.google.gson",
    "jakarta.ws.rs",
    "jakarta.ws.rs.core",
    "java.io",
    "java.lang",
    "java.util",
    "java.util.concurrent",
    "java.util.function",
    "java.util.stream",
    "javax.ws.rs",
    "javax.ws.rs.core",
    "org.apache.commons.lang3.builder",
    "org.springframework.web.bind.annotation",
    "org.springframework.web.reactive.function.server",
    "org.springframework.web.service.annotation",
    "org.springframework.web.servlet.function",
    "tools.jackson.core",
    "tools.jackson.databind",
    "tools.jackson.databind.node",
}
