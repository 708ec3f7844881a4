# The product is pure Go, so every binary is static.
export CGO_ENABLED := 0

VERSION   ?= $(shell git describe --tags --always --dirty 2>/dev/null)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
BUILD      = go build -trimpath -ldflags '-s -w -X github.com/blv-lang/blv/cmd/internal/cli.version=$(VERSION)'
COMMANDS   = ./cmd/blv ./cmd/blvrun
# The programs embed these, so an archive has their licence, at the path that the README links.
FONTS      = cmd/internal/report/fonts

LINTER_VERSION = v2.15.0
LINTER        ?= bin/tools/$(LINTER_VERSION)/golangci-lint

.PHONY: build test lint vet bench api dist clean

build:
	$(BUILD) -o bin/ $(COMMANDS)

test:
	go test ./...

lint: $(LINTER)
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "not formatted: $$unformatted"; exit 1; }
	$(LINTER) run
	cd runtime/internal/dense/gen && '$(abspath $(LINTER))' run

$(LINTER):
	GOBIN='$(abspath $(@D))' go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)

# arm64 takes the portable kernels; macOS and Windows differ in files and terminals.
vet:
	go vet ./...
	GOOS=darwin GOARCH=arm64 go vet ./...
	GOOS=windows GOARCH=amd64 go vet ./...

# Times blv beside CSDP and SDPA, where they are installed, and then the dense kernels beside OpenBLAS.
bench: build
	go run ./cmd/internal/bench --blv bin/blv $(BENCHFLAGS)
	GOMAXPROCS=1 go test -bench . -benchtime 7x ./runtime/internal/dense/race
	go test -bench /2000 -benchtime 7x ./runtime/internal/dense/race

# Renews the baseline that the tests hold the exported API to.
api:
	go test ./cmd/internal/contract -run TestAPI -update

dist:
	rm -rf dist
	@set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*}; arch=$${platform#*/}; name=blv-$(or $(VERSION),devel)-$$os-$$arch; \
		echo "dist/$$name"; \
		GOOS=$$os GOARCH=$$arch $(BUILD) -o dist/$$name/ $(COMMANDS); \
		cp -R $(wildcard README.md LICENSE docs) dist/$$name/; \
		mkdir -p dist/$$name/$(FONTS); cp $(FONTS)/GUST-FONT-LICENSE.txt $(FONTS)/README.md dist/$$name/$(FONTS); \
		if [ $$os = windows ]; then (cd dist && zip -qr $$name.zip $$name); else tar -C dist -czf dist/$$name.tar.gz $$name; fi; \
		rm -r dist/$$name; \
	done

clean:
	rm -rf bin dist
