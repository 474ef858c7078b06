//! Scores as they are saved, whole or damaged.

use std::io::{Cursor, Write};

use fife_tests::sandbox::Sandbox;

use super::*;

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_score_saved_in_any_ordinary_way_gives_the_same_blob() {
    let text = PAPER_BOATS.replace("Paper Boats", "Café “Noir”");
    let declaring = |name| text.replace("UTF-8", name);
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let legacy = |name, quotes: [u8; 2], e| {
        let byte = |c| match c {
            '“' => quotes[0],
            '”' => quotes[1],
            'é' => e,
            c => c as u8,
        };
        declaring(name).chars().map(byte).collect()
    };
    let container =
        br#"<container><rootfiles><rootfile full-path="b/score.xml"/></rootfiles></container>"#;
    let doctype = r#"<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 1.0 Partwise//EN" "partwise.dtd"><score-partwise"#;
    let files: [(&str, Vec<u8>); 14] = [
        ("bom.xml", format!("\u{feff}{text}").into()),
        (
            "little.xml",
            utf16(
                &format!("\u{feff}{}", declaring("UTF-16")),
                u16::to_le_bytes,
            ),
        ),
        ("big.xml", utf16(&declaring("UTF-16"), u16::to_be_bytes)),
        ("windows.xml", legacy("windows-1252", [0x93, 0x94], 0xE9)),
        ("mac.xml", legacy("macintosh", [0xD2, 0xD3], 0x8E)),
        ("resaved.xml", declaring("ISO-8859-1").into()),
        ("crlf.xml", text.replace('\n', "\r\n").into()),
        ("cr.xml", text.replace('\n', "\r").into()),
        (
            "line.xml",
            format!("\n{}\u{1a}", text.replace('\n', "")).into(),
        ),
        (
            "entity.xml",
            text.replace('é', "&eacute;")
                .replace("<score-partwise", doctype)
                .into(),
        ),
        ("misnamed.abc", text.clone().into()),
        ("misnamed.mxl", text.clone().into()),
        (
            "contained.mxl",
            zipped(&[
                ("a.xml", b"<a/>"),
                ("META-INF/container.xml", container),
                ("b/score.xml", text.as_bytes()),
            ]),
        ),
        (
            "zipped.xml",
            zipped(&[("__MACOSX/._s.xml", b"\0"), ("s.musicxml", text.as_bytes())]),
        ),
    ];
    let (here, wanted) = (
        Sandbox::with_scale(),
        fife_tests::blob(&text, &Options::default()),
    );
    for (name, bytes) in files {
        here.write(name, bytes);
        let run = here.fife(&format!("build {name} -o -"), 0);
        let is_advice = |line: &str| line.starts_with("For the full sound of");
        assert!(
            run.0.stdout == wanted && run.stderr().lines().all(is_advice),
            "{name}: {}",
            run.stderr()
        );
    }
}

#[test]
fn a_timewise_score_plays_as_a_partwise_one() {
    let part = |id, music| format!(r#"<part id="{id}">{}</part>"#, expand(music));
    let measures = [
        part("A", "{C5 4}") + &part("B", "{C3 4}"),
        part("A", "{D5 4}"),
        part("B", "{E3 4}"),
    ];
    let text = format!(
        "<score-timewise>{}</score-timewise>",
        measures
            .map(|it| format!("<measure>{it}</measure>"))
            .concat()
    );
    assert_eq!(
        format_notes(&notes_of(&text)),
        "0:72*4 0:48*4 4:74*4 8:52*4"
    );
}

#[test]
fn errors_name_the_part_and_the_measure_and_show_a_short_piece() {
    let good = "{C4 48}|".repeat(2000);
    for (bad, says) in [
        ("{H4 12}", "<step>H</step>"),
        ("{C4 soon}", "soon"),
        ("<note></nope>", "not well-formed"),
    ] {
        let here = Sandbox::with(
            "s.xml",
            score_of(&[
                ("Flute", "", "{C5 48}"),
                ("Viola", "", &(good.clone() + bad)),
            ]),
        );
        let run = here.fife("notes s.xml", 1);
        run.says(says)
            .says(", measure 2001: ")
            .says(if says.starts_with("not") {
                "part P1"
            } else {
                "part Viola"
            });
        assert!(run.stderr().len() < 2000);
    }
}

#[test]
fn no_other_file_is_read() {
    let entity = r#"<!DOCTYPE score-partwise [<!ENTITY x SYSTEM "secret.txt">]><score-partwise"#;
    let here = Sandbox::with(
        "s.xml",
        PAPER_BOATS
            .replace("Paper Boats", "&x;")
            .replace("<score-partwise", entity),
    );
    here.write("secret.txt", "swordfish");
    assert!(
        !here
            .fife("info s.xml", 1)
            .says("xml-entity")
            .stdout()
            .contains("swordfish")
    );
}

#[test]
fn damaged_and_foreign_files_are_refused_with_the_reason() {
    let archive = zipped(&[("s.xml", PAPER_BOATS.as_bytes())]);
    for (bytes, reason) in [
        (&archive[..archive.len() / 2], "bad-archive"),
        (&zipped(&[("notes.txt", b"hello")]), "holds no MusicXML"),
        (
            &zipped(&[("s.xml", &vec![b' '; 65 << 20])]),
            "limit of 64 MiB",
        ),
        (&PAPER_BOATS.as_bytes()[..3000], "stops short"),
        (b"<?xml version='1.0'?><museScore/>", "not-musicxml"),
    ] {
        Sandbox::with("s.mxl", bytes)
            .fife("info s.mxl", 1)
            .says(reason);
    }
}

#[test]
fn a_folder_gives_its_scores_and_not_its_other_xml() {
    let here = Sandbox::with("music/boats.xml", PAPER_BOATS);
    here.write("music/level.xml", "<?xml version='1.0'?><level/>");
    here.fife("build music -o out --voices 3 --instrument piano=organ", 0)
        .says("thinned");
    assert_eq!(here.list("out"), ["boats.fife"]);
    assert!(here.fife("info out", 0).stdout().contains("voices    3 "));
}

#[test]
fn the_container_may_name_its_score_in_any_way_that_xml_allows() {
    for written in [r#""Zoë's.xml""#, "'Zo&#235;&apos;s.xml'"] {
        let container = format!(
            "<container><rootfiles><rootfile full-path={written}/></rootfiles></container>"
        );
        let archive = zipped(&[
            ("META-INF/container.xml", container.as_bytes()),
            ("part.xml", b"<a/>"),
            ("Zoë's.xml", PAPER_BOATS.as_bytes()),
        ]);
        assert_eq!(
            fife::Source::from_bytes(&archive).unwrap().text(),
            PAPER_BOATS
        );
    }
}
