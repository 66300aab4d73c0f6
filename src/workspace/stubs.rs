//! The stubs that come with Gradus.

pub const BUILT_IN_STUBS: [(&str, &str); 4] = [
    (
        "stubs/function.stub",
        include_str!("../../stubs/function.stub"),
    ),
    ("stubs/lang.stub", include_str!("../../stubs/lang.stub")),
    ("stubs/util.stub", include_str!("../../stubs/util.stub")),
    ("stubs/stream.stub", include_str!("../../stubs/stream.stub")),
];
