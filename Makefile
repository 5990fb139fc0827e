.PHONY: demo quick test lint tools

# Solves a sample and draws it.
demo: tools
	cargo run --release --locked -- solve ccpp instances/millbrook-traffic.osm --u-turn no \
		--targets instances/meters.csv --radius 50 -o demo.html
	@echo "Open demo.html in a browser"

# Runs the unit tests whose names hold T. It leaves this crate unoptimised, and so answers within a minute.
T = routing::
quick:
	cargo test --locked --config 'profile.dev.package.tourbound.opt-level=0' --lib -- $(T)

test:
	@scripts/install-tools browser
	cargo test --locked

lint: tools
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings

tools:
	@scripts/install-tools
