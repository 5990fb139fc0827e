.PHONY: demo test lint tools

# Solves a sample and draws it.
demo: tools
	cargo run --release --locked -- solve ctp instances/valley.ctp -o valley.svg
	@echo "The picture is in valley.svg"

test: tools
	cargo test --locked

lint: tools
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings

tools:
	@scripts/install-tools
