fn main() {
    // The gallery is embedded, so a model added to the folder must rebuild the crate.
    println!("cargo::rerun-if-changed=../../models");
}
