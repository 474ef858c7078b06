fn main() {
    fife::BuildScript::new("music").run();
    fife::BuildScript::new("../../corpus/effects").run();
}
