BIN := out/bin
LINKS := hato-fetch hato-scheme
SOURCES := $(shell find src -type f) Directory.Build.props Directory.Packages.props

# Looked for when the binary is linked, after any installing. Without it, SQLite is a second file in $(BIN).
STATIC_SQLITE = $(wildcard $(shell cc -print-file-name=libsqlite3.a))

.PHONY: all demo test lint bench clean

all: $(BIN)/hato

$(BIN)/hato: $(SOURCES)
	scripts/need-packages gcc libc6-dev
	-scripts/need-packages libsqlite3-dev
	$(MAKE) --no-print-directory publish

.PHONY: publish
publish:
	dotnet publish src/Hato.Cli --configuration Release --output out/publish -p:StaticSqlite=$(STATIC_SQLITE)
	mkdir -p $(BIN)
	$(if $(STATIC_SQLITE),rm -f $(BIN)/libe_sqlite3.so,install out/publish/libe_sqlite3.so $(BIN))
	install out/publish/hato $(BIN)
	for link in $(LINKS); do ln -sf hato $(BIN)/$$link; done

demo: all
	@examples/demo $(BIN)/hato

test: all
	scripts/need-packages dovecot-imapd mblaze nmh mutt guile-3.0 chezscheme python3 strace
	dotnet test --configuration Release

lint:
	dotnet build --configuration Release
	Configuration=Release dotnet format --verify-no-changes --no-restore

bench: all
	scripts/need-packages mblaze dovecot-imapd python3 time npm
	bench/sort.py $(BIN)/hato

clean:
	rm -rf out
