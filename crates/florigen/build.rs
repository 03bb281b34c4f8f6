fn main() {
    println!("cargo::rerun-if-changed=../../assets/icon.ico");
    #[cfg(feature = "cli")]
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "windows") {
        let mut resources = winresource::WindowsResource::new();
        resources.set_icon("../../assets/icon.ico").set("ProductName", "Florigen").set("FileDescription", "Florigen");
        // The program works without its icon, so a machine with no resource compiler still builds it.
        if let Err(error) = resources.compile() {
            println!("cargo::warning=the program gets no icon: {error}");
        }
    }
}
