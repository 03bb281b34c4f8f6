//! The library, as a program that depends on `florigen` alone uses it.

use std::sync::Mutex;

use florigen::film::{Advice, Progress, Values, Variation, When};
use florigen::growth::{Disk, gallery};
use florigen::{Cancel, Export, Film, Halt, Model, Monitor, Options, Specimens, Still, Timeline};

use crate::{Folder, TREE};

fn tree() -> Timeline {
    Timeline::new(Model::from_text(TREE).unwrap())
}

#[test]
fn an_error_in_an_opened_model_names_its_file_and_line() {
    let folder = Folder::new();
    folder.write("bad.lsys", "axiom: A\n\nA -> F(nothing)");
    let fault = florigen::open(folder.path("bad.lsys")).err().unwrap();
    assert!(fault.to_string().contains("bad.lsys:3: "), "{fault}");

    let mut options = Options::default();
    options.settings.push(("spraed".into(), "5".into()));
    let fault = florigen::open_with(folder.path("tree.lsys"), &options).err().unwrap();
    assert!(fault.to_string().contains("spraed"), "{fault}");
}

#[test]
fn columns_hold_the_printed_word_of_every_gallery_model() {
    let mut compared = 0;
    for entry in gallery::entries() {
        let mut timeline = Timeline::new(florigen::open(entry.path()).unwrap());
        let step = timeline.model().derivation_length().min(3);
        for interpreted in [false, true] {
            let columns = if interpreted { timeline.interpreted_columns(step) } else { timeline.columns(step) };
            let columns = match columns {
                Ok(columns) => columns,
                Err(fault) if fault.to_string().contains("a layer of cells") => continue,
                Err(fault) => panic!("{}: {fault}", entry.name),
            };
            let mut printed = Vec::new();
            timeline.write_word(step, interpreted, &mut printed).unwrap().unwrap();
            let mut rest = str::from_utf8(&printed).unwrap();
            for (name, parameters) in columns.iter() {
                rest = rest.strip_prefix(name).unwrap();
                for &parameter in parameters {
                    let (number, after) = rest[1..].split_at(rest[1..].find([',', ')']).unwrap());
                    // The printed number has six digits.
                    assert!((number.parse::<f32>().unwrap() - parameter).abs() <= 1e-5 * parameter.abs());
                    rest = after;
                }
                if !parameters.is_empty() {
                    rest = rest.strip_prefix(')').unwrap();
                }
            }
            assert_eq!(rest, "", "{}", entry.name);
            compared += 1;
        }
    }
    assert!(compared > gallery::entries().len());
}

#[test]
fn the_usual_choices_are_those_of_the_command_line() {
    let folder = Folder::new();
    folder.run("render tree.lsys -o cli.png --size 48x48");
    folder.run("record tree.lsys -o cli.gif --size 48x48 --seconds 0.2");
    folder.run("export tree.lsys -o cli.glb --animate");

    let mut timeline = tree();
    let model = timeline.model().clone();
    let mut still = Still::new(folder.path("library.png"), &model);
    still.size = [48, 48];
    still.render(&mut timeline, &Monitor::new()).unwrap();
    let mut film = Film::new(folder.path("library.gif"), &model);
    film.size = [48, 48];
    film.timing.seconds = 0.2;
    film.record(&mut timeline, &Monitor::new()).unwrap();
    Export::growing(folder.path("library.glb"), &model).write(&mut timeline, &Monitor::new()).unwrap();

    for format in ["png", "gif", "glb"] {
        assert!(folder.read(&format!("cli.{format}")) == folder.read(&format!("library.{format}")), "{format}");
    }
}

#[test]
fn a_monitor_hears_of_each_frame_and_cancels_without_a_trace() {
    let folder = Folder::new();
    let mut timeline = tree();
    let mut film = Film::new(folder.path("whole.gif"), timeline.model());
    film.size = [32, 32];
    film.timing.seconds = 0.1;
    film.timing.fps = 100;
    let heard = Mutex::new(Vec::new());
    let warnings = Mutex::new(Vec::new());
    let monitor = Monitor::new()
        .on_progress(|progress| heard.lock().unwrap().push((progress.task, progress.done, progress.total)))
        .on_warning(|warning| warnings.lock().unwrap().push(warning.message));
    film.record(&mut timeline, &monitor).unwrap();
    let each_frame = [1, 2, 3, 4, 5].map(|done| (Progress::RECORDING, done, 5));
    assert!(heard.lock().unwrap().ends_with(&each_frame));
    assert!(warnings.lock().unwrap()[0].contains("at most 50 frames"));

    film.path = folder.path("cancelled.apng");
    let cancel = Cancel::default();
    let monitor = Monitor::new().with_cancel(cancel.clone()).on_progress(|progress| {
        if progress.task == Progress::RECORDING {
            cancel.cancel();
        }
    });
    assert_eq!(film.record(&mut timeline, &monitor), Err(Halt::Cancelled));
    assert_eq!(folder.names(""), ["tree.lsys", "whole.gif"]);
}

#[test]
fn a_meaningless_number_is_refused_by_name_before_anything_is_written() {
    type Change<T> = fn(&mut T);
    let folder = Folder::new();
    let mut timeline = tree();
    let film_changes: [(&str, Change<Film>); 8] = [
        ("`fps`", |film| film.timing.fps = 0),
        ("`seconds`", |film| film.timing.seconds = 0.0),
        ("`to`", |film| film.timing.to = f64::NAN),
        ("`from`", |film| film.timing.from = -1.0),
        ("`hold_seconds`", |film| film.timing.hold_seconds = -1.0),
        ("0 by 10 pixels", |film| film.size = [0, 10]),
        ("`zoom`", |film| film.look.zoom = Some(0.0)),
        ("`supersampling`", |film| film.look.supersampling = Some(0)),
    ];
    for (wanted, change) in film_changes {
        let mut film = Film::new(folder.path("x.gif"), timeline.model());
        change(&mut film);
        let recorded = film.record(&mut timeline, &Monitor::new());
        let export = Export::new(folder.path("x.glb"), When::Growing(Box::new(film)));
        for outcome in [recorded, export.write(&mut timeline, &Monitor::new())] {
            assert!(outcome.unwrap_err().to_string().contains(wanted), "{wanted}");
        }
    }

    let mut still = Still::at(folder.path("x.png"), 1.0);
    still.stages = 0;
    assert!(still.render(&mut timeline, &Monitor::new()).unwrap_err().to_string().contains("`stages`"));

    let set_changes: [(&str, Change<Specimens>); 3] = [
        ("`count`", |set| set.count = 0),
        ("no values", |set| set.variations.push(Variation::new("spread", Values::List(Vec::new())))),
        ("no values", |set| set.variations.push(Variation::new("spread", Values::Range(0.0..=f64::NAN)))),
    ];
    for (wanted, change) in set_changes {
        let mut set = Specimens::new(folder.path("tree.lsys"), folder.path("set/%d.csv"), 2);
        change(&mut set);
        assert!(set.make(&Disk, &Monitor::new()).unwrap_err().to_string().contains(wanted), "{wanted}");
    }
    assert_eq!(folder.names(""), ["tree.lsys"]);
}

#[test]
fn a_program_words_the_advice_for_a_plant_too_large_to_animate() {
    let folder = Folder::new();
    // Step 5 has 32 segments, and step 6 has 64.
    let mut timeline = Timeline::new(Model::from_text("derivation length: 8\naxiom: F\nF -> FF").unwrap());
    let mut export = Export::growing(folder.path("x.glb"), timeline.model());
    export.most_pieces = 40;
    let mut hint = |export: &Export| match export.write(&mut timeline, &Monitor::new()) {
        Err(Halt::Fault(fault)) => fault.hint.unwrap(),
        other => panic!("{other:?}"),
    };
    let usual = hint(&export);
    assert!(usual.starts_with("end at step 5, or write a file for each frame, or raise the limit to "), "{usual}");

    export.word_advice = |advice| matches!(advice, Advice::OnlySteps(..)).then(|| format!("{advice}, please"));
    if let When::Growing(film) = &mut export.when {
        film.timing.from = 7.0;
    }
    assert_eq!(hint(&export), "export only steps 0 to 5, please");
}
