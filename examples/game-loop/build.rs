fn main() -> Result<(), rustward::BuildError> {
    rustward::Build::new().dir("scripts").run()
}
