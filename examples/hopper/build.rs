//! Compiles the music and the sound effects into blobs in `OUT_DIR`.

fn main() {
    fife::BuildScript::new("music").run();
    fife::BuildScript::new("../../corpus/effects").run();
}
