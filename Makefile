.PHONY: install vsix test lint lint-python lint-extension bench resolution adoption

EXTENSION = editors/vscode
EXTENSION_TOOLS = $(EXTENSION)/node_modules/.package-lock.json

# Takes PREFIX, MAVEN_REPOSITORY and PROFILE: see docs/installing.md.
install:
	scripts/install.sh

# The extension for VS Code, as target/gradus.vsix.
vsix: $(EXTENSION_TOOLS)
	mkdir -p target
	cd $(EXTENSION) && npm run --silent package

$(EXTENSION_TOOLS): $(EXTENSION)/package-lock.json
	cd $(EXTENSION) && npm ci --no-audit --no-fund

test:
	scripts/test_tools.sh
	$(MAKE) vsix
	cd $(EXTENSION) && npm test --silent
	scripts/test.sh

# The tests fill this repository, so nothing is downloaded twice.
lint: export MAVEN_REPOSITORY ?= $(CURDIR)/target/tmp/maven-repository
lint: lint-python lint-extension
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	rm -rf target/lint
	javac -Xlint:all -Xdoclint:all/protected -Werror --release 17 -d target/lint/runtime $$(find java-runtime -name '*.java')
	for script in $(wildcard scripts/*.java adoption/*.java); do javac -Xlint:all -Werror -d target/lint/scripts $$script || exit; done
	scripts/plugins.sh test-compile --activate-profiles lint "-Dgradus.build=$$PWD/target/lint/plugins"
	javac -Xlint:all -Werror -proc:none -d target/lint/tests tests/builds/gradle8/Launcher.java \
	  -cp "$$(find "$$MAVEN_REPOSITORY" -name 'gradle-api-*.jar' -o -name 'groovy-3*.jar' | tr '\n' :)"

lint-extension: $(EXTENSION_TOOLS)
	cd $(EXTENSION) && npm run --silent lint

PYTHON_TESTS = $(wildcard tests/lsp/clients/*.py)
TYPED_PYTHON = $(wildcard adoption/*.py) scripts/pinned_jars.py bench/inferred.py bench/editor.py
lint-python:
	scripts/python_tools.sh
	target/python-tools/bin/ruff format --config scripts/ruff.toml --check $(TYPED_PYTHON) $(PYTHON_TESTS)
	target/python-tools/bin/ruff check --config scripts/ruff.toml $(TYPED_PYTHON) $(PYTHON_TESTS)
	MYPYPATH=scripts:bench target/python-tools/bin/mypy --strict --follow-imports silent --cache-dir target/lint-cache/mypy $(TYPED_PYTHON)

# PEERS=1 also times two other checkers, which are slow. ONLY=WORD runs the rows whose name holds the word.
bench:
	cargo build --release --locked
	python3 bench/run.py $(if $(filter-out 0,$(PEERS)),--peers) $(if $(ONLY),--only "$(ONLY)")

resolution:
	cargo build --release --locked
	python3 scripts/compare_resolution.py

# ONLY=NAME runs one of adoption/projects.
adoption:
	cargo build --locked
	python3 adoption/run.py $(if $(ONLY),--only "$(ONLY)")
