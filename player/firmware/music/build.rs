fn main() {
    fife::BuildScript::new("../../../corpus")
        .bank("../../../corpus/cavern/bank.toml")
        .run();
}
