//! Guesses a General MIDI program or drum from an instrument's name.
//!
//! Names are matched by whole words, in English, Italian, German and French, with the abbreviations
//! of orchestral scores. Case, accents, punctuation, numbers and a plural `s` do not matter.

use crate::general_midi::VIOLIN;

/// Each program's names, with commas between. The first row that matches wins, so "bass clarinet"
/// is a clarinet, "cor anglais" is no horn, and "alto" is a singer only if nothing else is named.
const PROGRAMS: &[(u8, &str)] = &[
    (
        4,
        "electric piano,piano electric,e piano,epiano,rhodes,piano electrique",
    ),
    (
        6,
        "harpsichord,cembalo,clavicembalo,clavecin,hpsd,hpschd,cemb",
    ),
    (0, "piano,pianoforte,fortepiano,klavier,pno,pf,pfte,klav"),
    (8, "celesta,celeste,cel"),
    (9, "glockenspiel,campanelli,jeu de timbres,glock,glk"),
    (11, "vibraphone,vibraphon,vibrafono,vibes"),
    (12, "marimba,marimbaphon,mrb"),
    (13, "xylophone,xylophon,xilofono,silofono,xyl"),
    (
        14,
        "bell,handbell,chime,campane,glocken,rohrenglocken,cloche",
    ),
    (19, "organ,organo,orgel,orgue,harmonium,org"),
    (
        21,
        "accordion,fisarmonica,akkordeon,accordeon,concertina,bandoneon,accord,akk",
    ),
    (22, "harmonica,armonica,mundharmonika,mouth harp,blues harp"),
    (
        33,
        "pluck bass,bass guitar,electric bass,e bass,el bass,basso elettrico,bassgitarre,guitare basse,basse electrique",
    ),
    (
        24,
        "guitar,chitarra,chitarre,gitarre,gitarren,guitare,gtr,git,guit,chit,ukulele,lute,liuto,laute,luth",
    ),
    (25, "mandolin,mandolino,mandoline,mand"),
    (105, "banjo"),
    (
        42,
        "cello,celli,violoncello,violoncelli,violoncell,violoncelle,viol,gamba,gambe,vc,vlc,vcl",
    ),
    (
        VIOLIN,
        "violin,violino,violini,violine,violinen,violon,geige,geigen,fiddle,vln,vl,vn,vni,vno",
    ),
    (41, "viola,viole,violen,bratsche,bratschen,vla,vle,va,br"),
    (46, "harp,arpa,arpe,harfe,harfen,harpe,hp,hrp,hrf"),
    (47, "timpani,timpano,kettledrum,pauke,pauken,timp,pk"),
    (
        56,
        "trumpet,tromba,trombe,trompete,trompeten,trompette,cornet,cornetta,kornett,flugelhorn,bugle,tpt,trp",
    ),
    (57, "trombone,tromboni,posaune,posaunen,tbn,trb,trbn,pos"),
    (58, "tuba,euphonium,eufonio,sousaphone,tba,euph"),
    (
        69,
        "english horn,cor anglais,corno inglese,englischhorn,englisch horn,eng hn,e hn,c ingl,cor ingl,eh",
    ),
    (
        71,
        "basset horn,bassetthorn,corno di bassetto,cor de basset",
    ),
    (60, "horn,corno,corni,horner,waldhorn,cor,hn,hr,hrn"),
    (
        65,
        "sax,saxes,saxophone,saxophon,saxofon,sassofono,saxofono,sx",
    ),
    (68, "oboe,oboi,oboen,hautbois,ob,htb,hb"),
    (
        70,
        "bassoon,fagotto,fagotti,fagott,fagotte,basson,bsn,bn,fg,fag,cbsn,cbn,cfg,kfg",
    ),
    (
        71,
        "clarinet,clarinetto,clarinetti,klarinette,klarinetten,clarinette,cl,clar,kl,klar,bcl",
    ),
    (
        72,
        "piccolo,ottavino,pikkolo,piccoloflote,pikkoloflote,kleine flote,petite flute,fife,picc,ott",
    ),
    (
        74,
        "recorder,flauto dolce,flauti dolci,blockflote,blockfloten,flute a bec,rec",
    ),
    (78, "whistle,pennywhistle,tinwhistle"),
    (
        73,
        "flute,flauto,flauti,flote,floten,floete,querflote,panflute,fl",
    ),
    (109, "bagpipe,cornamusa,dudelsack,cornemuse"),
    (
        43,
        "contrabass,contrabasses,double bass,double basses,doublebass,string bass,str bass,acoustic bass,upright bass,contrabbasso,contrabbassi,contrabasso,contrabassi,kontrabass,kontrabasse,contrebasse,violone,cb,kb,db",
    ),
    // These abbreviations have other meanings, as in "Flute (no vib.)", so they come late.
    (11, "vib"),
    (12, "mar"),
    (56, "tr"),
    (48, "string,archi,streicher,cordes,str"),
    (
        52,
        "voice,vocal,voce,voci,canto,singstimme,gesang,voix,chant,choir,chorus,coro,chor,choeur,soprano,soprani,sopran,mezzo,alto,alti,alt,contralto,tenor,tenore,tenori,countertenor,sop,ten",
    ),
];

/// Each drum's names, as in [`PROGRAMS`].
const DRUMS: &[(u8, &str)] = &[
    (
        36,
        "bass drum,bassdrum,kick,kickdrum,gran cassa,grancassa,grosse trommel,grosse caisse,bd,b d,b dr,gr tr",
    ),
    (37, "stick,sidestick,drumstick"),
    (
        54,
        "tambourine,tamburello,tamburo basco,tamburin,tambour de basque,tamb",
    ),
    (
        38,
        "snare,snaredrum,side drum,tamburo,rullante,kleine trommel,caisse claire,sd,s d,sn,kl tr",
    ),
    (39, "clap,handclap"),
    (46, "open hi,open hihat,hi hat open,hihat open"),
    (42, "hat,hihat,charleston,hh"),
    (45, "tom,tomtom"),
    (51, "ride"),
    (49, "crash,cymbal,piatti,piatto,becken,cymbale,cym"),
    (56, "cowbell,cow bell,campanaccio,kuhglocke"),
    (60, "bongo,bongoes"),
    (63, "conga"),
    (70, "maraca"),
    (75, "clave"),
    (76, "wood,woodblock,holzblock"),
    (81, "triangle,triangolo,triangel,tri,trgl"),
];

/// Registers that are written as one word with the instrument, as in "Bassklarinette".
const REGISTER_PREFIXES: &[&str] = &[
    "", "sopran", "alt", "alto", "tenor", "bariton", "bass", "contra", "contro", "contre",
    "kontra", "solo",
];

/// Guesses a program from an instrument's name, such as "Alto Sax", or from a MusicXML sound id,
/// such as "wind.flutes.flute".
pub(crate) fn program_from_name(name: &str) -> Option<u8> {
    find(PROGRAMS, name)
}

/// Guesses a drum from an instrument's name, such as "Closed Hi-Hat", or from a MusicXML sound id,
/// such as "drum.snare-drum".
pub(crate) fn drum_from_name(name: &str) -> Option<u8> {
    find(DRUMS, name)
}

/// The number of the first row that has a phrase whose words stand together in `name`.
fn find(table: &[(u8, &str)], name: &str) -> Option<u8> {
    /// No instrument needs more words, and the bound keeps the search short.
    const MAX_WORDS: usize = 16;
    let name = without_accents(&split_camel_case(name).to_lowercase());
    let words: Vec<_> = (name.split(|c: char| !c.is_alphabetic()))
        .filter(|word| !word.is_empty())
        .take(MAX_WORDS)
        .collect();
    let is_named = |phrase: &str| {
        (0..words.len()).any(|start| {
            let mut rest = words[start..].iter();
            (phrase.split(' ')).all(|known| rest.next().is_some_and(|word| is_form_of(word, known)))
        })
    };
    let row = table.iter().find(|row| row.1.split(',').any(is_named));
    row.map(|&(number, _)| number)
}

/// Whether `word` is `known`, perhaps in the plural or after a register.
fn is_form_of(word: &str, known: &str) -> bool {
    [Some(word), word.strip_suffix('s')]
        .into_iter()
        .filter_map(|form| form?.strip_suffix(known))
        .any(|prefix| REGISTER_PREFIXES.contains(&prefix))
}

/// `name` with a space before each capital that follows a small letter, as in "GrandPiano".
fn split_camel_case(name: &str) -> String {
    let mut spaced = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    spaced
}

/// Lower-case text with the accented letters of the four languages made plain.
fn without_accents(text: &str) -> String {
    let plain = |letter| match letter {
        'à' | 'â' | 'ä' => 'a',
        'è' | 'é' | 'ê' => 'e',
        'ì' | 'î' => 'i',
        'ò' | 'ô' | 'ö' => 'o',
        'ù' | 'û' | 'ü' => 'u',
        other => other,
    };
    let is_combining_accent = |c: &char| ('\u{300}'..='\u{36f}').contains(c);
    let text = text.replace('ß', "ss").replace('œ', "oe");
    let letters = text.chars().filter(|c| !is_combining_accent(c));
    letters.map(plain).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn programs_are_found_by_whole_words() {
        for (name, program) in [
            ("Contrabassoon", 70),
            ("Contrabass Clarinet", 71),
            ("Kontrabaß", 43),
            ("Violini II", 40),
            ("Vln.1", 40),
            ("Violoncelles", 42),
            ("2 Hörner in F", 60),
            ("Cor anglais", 69),
            ("Flûte à bec", 74),
            ("Bassklarinette in B", 71),
            ("Piccolo Trumpet", 56),
            ("12-string Guitar", 24),
            ("Alto Sax.", 65),
            ("Altos", 52),
            ("Acc. Guitar", 24),
            ("Flute (no vib.)", 73),
            ("GrandPiano", 0),
            ("wind.flutes.whistle.tin", 78),
            ("strings.contrabass", 43),
            ("pluck.bass.electric", 33),
        ] {
            assert_eq!(program_from_name(name), Some(program), "{name}");
        }
        for name in ["Sharp Lead", "Hornpipe", "Campbell", "Morgan", "Part 1"] {
            assert_eq!(program_from_name(name), None, "{name}");
        }
    }

    #[test]
    fn drums_are_found_by_whole_words() {
        for (name, drum) in [
            ("drum.bass-drum", Some(36)),
            ("Große Trommel", Some(36)),
            ("Open Hi-Hat", Some(46)),
            ("Piatti", Some(49)),
            ("Tom-toms", Some(45)),
            ("Custom kit", None),
            ("Bride", None),
        ] {
            assert_eq!(drum_from_name(name), drum, "{name}");
        }
    }
}
