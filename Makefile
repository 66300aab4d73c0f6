.PHONY: test lint

test:
	cargo test --locked

lint:
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	javac -Xlint:all -Xdoclint:all/protected -Werror --release 17 -d target/lint $$(find java-runtime -name '*.java')
