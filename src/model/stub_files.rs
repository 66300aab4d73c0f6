//! The files in `stubs/`, each named after its package.

macro_rules! stub_files {
    ($($package:literal,)*) => {
        pub const FILES: [(&str, &str); [$($package),*].len()] =
            [$(($package, include_str!(concat!("../../stubs/", $package, ".stub")))),*];
    };
}

stub_files! {
    "java.io",
    "java.lang",
    "java.util",
    "java.util.concurrent",
    "java.util.function",
    "java.util.stream",
}
