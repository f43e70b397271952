//! Gives the shared library the name that programs will load it by.

fn main() {
    // The ABI only grows, so the 0 stays. The Makefile installs links of these names.
    let flag = match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("windows") => return,
        Ok("macos" | "ios") => "-install_name,@rpath/libdictc.0.dylib",
        _ => "-soname,libdictc.so.0",
    };
    println!("cargo::rustc-link-arg-cdylib=-Wl,{flag}");
    println!("cargo::rerun-if-changed=build.rs");
}
