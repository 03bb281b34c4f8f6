fn main() {
    // These pictures are embedded, so one added to a folder must rebuild the crate.
    println!("cargo::rerun-if-changed=../../docs/tutorial");
    println!("cargo::rerun-if-changed=../../assets/thumbnails");
}
