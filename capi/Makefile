# Builds and installs the C interface on Unix. docs/c.md is the guide.
#
#   make install PREFIX=DIR    the headers, both libraries, and files for pkg-config and CMake
#   make header                renews include/dictc.h, and needs cbindgen
#   make bench LISTS=FILES     races C and C++ against Rust and marisa, and needs libmarisa

PREFIX ?= /usr/local
PROFILE ?= release
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
LISTS ?= ../data/words.txt

version := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
prefix := $(if $(filter /%,$(firstword $(PREFIX))),,$(CURDIR)/)$(PREFIX)
include := $(DESTDIR)$(prefix)/include
lib := $(DESTDIR)$(prefix)/lib
built := $(CARGO_TARGET_DIR)/$(patsubst dev,debug,$(PROFILE))
cargo_build := $(CARGO) build --profile $(PROFILE) --target-dir "$(CARGO_TARGET_DIR)"

# build.rs gives the library its soname. `system` is what Rust's standard library needs.
ifeq ($(shell uname),Darwin)
suffix := dylib
soname := libdictc.0.dylib
shared := libdictc.$(version).dylib
system := -liconv
else
suffix := so
soname := libdictc.so.0
shared := libdictc.so.$(version)
system := -lpthread -ldl -lm
endif

fill := sed -e 's/@VERSION@/$(version)/g; s/@SHARED@/$(shared)/; s/@SONAME@/$(soname)/; s/@SYSTEM@/$(system)/'

.PHONY: all install header bench

all:
	$(cargo_build)

install: all
	install -d "$(include)" "$(lib)/pkgconfig" "$(lib)/cmake/dictc"
	install -m 644 include/dictc.h include/dictc.hpp "$(include)"
	install -m 644 "$(built)/libdictc_capi.a" "$(lib)/libdictc.a"
	install -m 755 "$(built)/libdictc_capi.$(suffix)" "$(lib)/$(shared)"
	ln -sf $(shared) "$(lib)/$(soname)"
	ln -sf $(soname) "$(lib)/libdictc.$(suffix)"
	{ echo "prefix=$(prefix)" | sed 's/ /\\ /g'; $(fill) package/dictc.pc.in; } >"$(lib)/pkgconfig/dictc.pc"
	$(fill) package/dictc-config.cmake.in >"$(lib)/cmake/dictc/dictc-config.cmake"
	$(fill) package/dictc-config-version.cmake.in >"$(lib)/cmake/dictc/dictc-config-version.cmake"

header:
	cbindgen --quiet --output include/dictc.h

bench:
	$(cargo_build) --lib --example native
	ln -sf libdictc_capi.$(suffix) "$(built)/$(soname)"
	$(CXX) -std=c++17 -O2 -Iinclude benches/lookups.cpp -o "$(built)/lookups" -L"$(built)" -L"$(built)/examples" \
		-ldictc_capi -lnative -lmarisa -Wl,-rpath,"$(abspath $(built))" -Wl,-rpath,"$(abspath $(built))/examples"
	"$(built)/lookups" $(LISTS)
