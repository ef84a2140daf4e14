# make         builds the module and its companion program, and compiles the Lisp
# make run     opens Emacs with rxref in DIR; with SYMBOL=name, prints its references
# make test    runs the Rust tests and ERT; TESTS=regexp chooses among the latter
# make test-rust runs only the Rust tests
# make test-remote runs the tests of answers again, through TRAMP and an sshd on loopback
# make test-packages runs and lints the tests beside Vertico, Projectile and others, on Emacs 30.2
# make lint    checks format, clippy, shellcheck, byte-compilation and docstrings
# make floors  checks only that each Lisp file requires what it uses, and from below
# make check-systems type-checks the module and its companion program for macOS and Windows
# make self-test builds, and tries the main features in a scratch project
# make bench   compares rxref with its peers; ROWS=regexp chooses among the groups
# make bench-scale compares a tree of 800,000 files with one of 80,000
# make bench-accuracy scores M-. and M-? against compilers; ROWS=regexp chooses, MISSES=1 lists misses
# make bench-rename renames symbols, with compilers as the judges; ROWS and MISSES as above
# make package writes a tar for package-install-file; WITH_MODULE=1 adds the built module
# make fuzz    fuzzes each parser for FUZZ_SECONDS; PARSERS="regexp cache" chooses among them
#
# Each build takes PROFILE=dev, FEATURES=portable, and LANGUAGES=c,python for fewer readers.

EMACS ?= emacs
CARGO ?= cargo
PROFILE ?= release
DIR ?= $(CURDIR)
FUZZ_SECONDS ?= 60
export DIR SYMBOL TESTS ROWS MISSES PROFILE FEATURES

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
SYSTEM := $(shell uname | sed 's/Darwin/macos/; s/.*_NT.*/windows/' | tr A-Z a-z)
MACHINE := $(shell uname -m | sed 's/arm64/aarch64/; s/amd64/x86_64/')-$(SYSTEM)
SUFFIX := $(if $(filter macos,$(SYSTEM)),dylib,$(if $(filter windows,$(SYSTEM)),dll,so))
EXE := $(if $(filter windows,$(SYSTEM)),.exe)
TARGET := $(or $(CARGO_TARGET_DIR),target)
BUILT := $(TARGET)/$(PROFILE:dev=debug)
MODULE := lisp/rxref-native-$(VERSION)-$(MACHINE).$(SUFFIX)
COMPANION := lisp/rxref-companion-$(VERSION)-$(MACHINE)$(EXE)
CARGO_FLAGS := --locked --profile $(PROFILE) $(if $(FEATURES),--features $(FEATURES)) \
	$(if $(LANGUAGES),--no-default-features --features $(LANGUAGES))
BATCH := $(EMACS) -Q --batch -L lisp -l scripts/make.el

.PHONY: all module run test ert lint bench bench-scale clean need-emacs package test-install fuzz
.PHONY: test-remote test-packages bench-accuracy bench-rename check-systems floors
.PHONY: test-rust self-test

all: module
	@if command -v $(firstword $(EMACS)) >/dev/null; then $(BATCH) -f rxref-make-compile; fi

# By rename: overwriting a module that a running Emacs has loaded crashes it.
install = cmp -s $(1) $(2) || { cp $(1) $(2).part && mv $(2).part $(2); }

module:
	@$(CARGO) build $(CARGO_FLAGS)
	@$(call install,$(BUILT)/rxref-companion$(EXE),$(COMPANION))
	@$(call install,$(BUILT)/$(if $(EXE),,lib)rxref.$(SUFFIX),$(MODULE))
	@for file in $(MODULE) $(COMPANION); do \
		ln -sf "$${file#lisp/}" "$$(echo "$$file" | sed 's/-$(MACHINE)//')"; done

need-emacs:
	@scripts/need $(firstword $(EMACS)) emacs-nox

run: need-emacs all
	@if [ -z "$$SYMBOL" ] && [ -t 0 ] && [ -t 1 ]; \
	then $(EMACS) -Q -L lisp -l rxref -f rxref-assist-mode -- "$$DIR"; \
	else $(BATCH) -f rxref-make-run; fi

# Optimizing the crates again would take longer than their tests do.
test: ert test-rust

test-rust:
	$(CARGO) test $(CARGO_FLAGS) --workspace --lib --config test/unoptimized.toml

ert: need-emacs module
	@for script in scripts/need-for-*; do $$script || exit; done
	$(BATCH) -f rxref-make-test

test-remote: need-emacs module
	@for script in scripts/need-for-*; do $$script || exit; done
	$(BATCH) -f rxref-make-test-remote

test-packages: module
	@for script in scripts/need-for-*; do $$script || exit; done
	scripts/emacs packages -Q --batch -L lisp -l scripts/make.el -f rxref-make-lint-packages
	scripts/emacs packages -Q --batch -L lisp -l scripts/make.el -f rxref-make-test-packages

lint: need-emacs floors
	$(CARGO) fmt --all --check
	tree=$$($(CARGO) tree --locked -p rxref -e normal) && ! echo "$$tree" | grep -E 'tree-sitter|rxref-readers'
	rustfmt --check --edition 2024 src/languages/*/mod.rs src/readers/*/mod.rs
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	$(CARGO) clippy --locked --workspace --all-targets --no-default-features --features portable -- -D warnings
	@scripts/need shellcheck shellcheck
	shellcheck --external-sources --source-path=SCRIPTDIR src/bridge/install/*.sh
	$(BATCH) -f rxref-make-lint

floors: need-emacs
	$(BATCH) -f rxref-make-floors

self-test: module
	$(EMACS) -Q --batch -L lisp -l rxref --eval '(kill-emacs (if (rxref-self-test) 0 1))'

check-systems:
	@scripts/check-systems

bench: module
	@scripts/need-for-remote && scripts/need-for-eglot
	PEERS=$$(scripts/search-peers) && LINUX=$$(scripts/linux-tree) && NPM=$$(scripts/npm-tree) && \
		ZSTD=$$(scripts/accuracy-samples libzstd | cut -f 4) && export PEERS LINUX NPM ZSTD && \
		PATH="$$PEERS/bin:$$PATH" \
		scripts/emacs 30 -Q --batch -L lisp -l scripts/make.el -f rxref-make-bench

package: need-emacs $(if $(WITH_MODULE),module)
	@scripts/package dist $(if $(WITH_MODULE),$(MODULE))

# Apart from `ert', because these build the module.
test-install: need-emacs module
	@scripts/need git git
	$(BATCH) -L test -l install-for-real --eval '(ert-run-tests-batch-and-exit "^install-for-real")'

bench-scale: module
	SMALL=$$(scripts/generated-tree 80000) LARGE=$$(scripts/generated-tree 800000) \
		scripts/emacs 30 -Q --batch -L lisp -l scripts/make.el -f rxref-make-bench-scale

bench-accuracy: module
	@SAMPLES=$$(scripts/accuracy-samples "$$ROWS") && export SAMPLES && \
		scripts/emacs 30 -Q --batch -L lisp -L bench --eval '(setq load-prefer-newer t)' \
		-l rxref-assist-accuracy -f rxref-accuracy -f rxref-assist-accuracy

bench-rename: module
	@SAMPLES=$$(scripts/accuracy-samples "^(go|rust|java|typescript|c|c\+\+) .*($$ROWS)") && export SAMPLES && \
		scripts/emacs 30 -Q --batch -L lisp -L bench --eval '(setq load-prefer-newer t)' \
		-l rxref-renames -f rxref-renames

fuzz:
	@scripts/fuzz $(FUZZ_SECONDS) $(PARSERS)

clean:
	$(CARGO) clean
	rm -rf lisp/*.elc lisp/rxref-native-* lisp/rxref-companion-* dist
