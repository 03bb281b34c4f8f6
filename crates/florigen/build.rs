fn main() {
    // The thumbnails are embedded, so one added to the folder must rebuild the crate.
    println!("cargo::rerun-if-changed=../../assets/thumbnails");
}
