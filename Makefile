PREFIX ?= /usr/local
BIN := out/bin
PACKAGES := out/packages
CORPUS := out/corpus
LINKS := hato-fetch hato-mta hato-classify hato-scheme common-scheme sendmail
DOVECOT := dovecot-imapd dovecot-pop3d dovecot-lmtpd dovecot-submissiond
INSTALL_CHECKERS := git zsh fish mandoc systemd
LINTED_BENCHMARKS := bench/server_sort.py bench/sync.py bench/delay.py bench/mta_queue.py bench/classify_speed.py \
  bench/classify_training.py
SOURCES := $(shell find src -type f) Directory.Build.props Directory.Packages.props

# Looked for when the binary is linked, after any installing. Without it, SQLite is a second file in $(BIN).
STATIC_SQLITE = $(wildcard $(shell cc -print-file-name=libsqlite3.a))

.PHONY: all publish install uninstall package demo peers test test-install lint lint-build lint-format bench clean

all: $(BIN)/hato

$(BIN)/hato: $(SOURCES)
	scripts/need-packages gcc libc6-dev
	-scripts/need-packages libsqlite3-dev
	$(MAKE) --no-print-directory publish

publish:
	dotnet publish src/Hato.Cli --configuration Release --output out/publish -p:StaticSqlite=$(STATIC_SQLITE)
	mkdir -p $(BIN)
	$(if $(STATIC_SQLITE),rm -f $(BIN)/libe_sqlite3.so,install out/publish/libe_sqlite3.so $(BIN))
	install out/publish/hato $(BIN)
	for link in $(LINKS); do ln -sf hato $(BIN)/$$link; done

install uninstall: export PREFIX := $(PREFIX)

install: all
	scripts/need-packages python3
	packaging/install add

uninstall:
	packaging/install remove

package: all
	scripts/need-packages python3 dpkg-dev
	rm -rf $(PACKAGES)
	dotnet pack src/Hato.Spam --output $(PACKAGES)
	dotnet pack src/Hato.Mail --output $(PACKAGES) --no-build
	dotnet pack src/Hato.Scheme --output $(PACKAGES)
	packaging/notices >out/NOTICES
	dotnet pack packaging/tool --output $(PACKAGES)
	packaging/deb $(PACKAGES)

demo: all
	@examples/demo $(BIN)/hato

# What the tests run against. One that lacks its peer or the corpus reports itself as skipped.
peers:
	-scripts/need-packages $(DOVECOT) openssl mblaze nmh mutt notmuch guile-3.0 chezscheme python3 strace tmux \
	  dovecot-sieve python3-dkim python3-nacl python3-authres libmail-dkim-perl swaks libnet-ssleay-perl \
	  chicken-bin gambc sisc zstd xz-utils bzip2 zip procmail isync offlineimap3 fetchmail getmail6 $(INSTALL_CHECKERS) \
	  sqlite3 chromium-headless-shell libjs-jquery
	-$(MAKE) --no-print-directory --keep-going out/glewlwyd out/postfix out/dnssec out/sn out/cyrus out/courier
	-$(MAKE) --no-print-directory $(CORPUS)/all.mbox

test: all
	$(MAKE) --no-print-directory peers
	dotnet test --configuration Release

test-install: package
	scripts/need-packages $(INSTALL_CHECKERS)
	packaging/try/run $(PACKAGES)

lint: lint-build
	$(MAKE) --no-print-directory lint-format

# The build is the type check: nullable analysis, with warnings as errors.
lint-build:
	scripts/need-packages shellcheck flake8 mypy
	shellcheck tests/Hato.Cli.Tests/Sieve/bin/* scripts/unpack scripts/cyrus-lab scripts/courier-lab scripts/glewlwyd-lab
	flake8 --max-line-length=120 tests/Hato.Cli.Tests/Peers/disk.py $(LINTED_BENCHMARKS)
	mypy --strict --follow-imports=silent --cache-dir=out/mypy $(LINTED_BENCHMARKS)
	dotnet build --configuration Release

lint-format:
	Configuration=Release dotnet format --verify-no-changes --no-restore

bench: all $(CORPUS)/all.mbox out/postfix
	scripts/need-packages mblaze time $(DOVECOT) openssl isync fetchmail fdm getmail6 bogofilter guile-3.0 chezscheme \
	  procmail dovecot-sieve imapfilter interimap offlineimap3
	bench/all.py $(BIN)/hato $(CORPUS) out/postfix $(TOPICS)

$(CORPUS)/all.mbox: scripts/corpus
	scripts/need-packages python3 npm
	scripts/corpus $(CORPUS)

out/postfix:
	scripts/need-packages openssl
	scripts/unpack $@ postfix

out/dnssec:
	scripts/unpack $@ knot unbound

out/sn:
	scripts/need-packages python3
	scripts/unpack $@ sn

out/cyrus:
	scripts/unpack $@ cyrus-common cyrus-imapd cyrus-pop3d sasl2-bin

out/glewlwyd:
	scripts/unpack $@ glewlwyd glewlwyd-common

out/courier:
	scripts/unpack $@ courier-authlib courier-base courier-imap

clean:
	rm -rf out
