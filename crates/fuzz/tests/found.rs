//! Inputs that once broke a parser. A file's name starts with its target's.

#[test]
fn what_the_fuzzer_found_stays_mended() {
    let mut replayed = 0;
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/found")).unwrap().map(Result::unwrap)
    {
        let name = entry.file_name().into_string().unwrap();
        let (_, target) = starling_fuzz::TARGETS.iter().find(|target| name.starts_with(target.0)).unwrap();
        target(&std::fs::read(entry.path()).unwrap());
        replayed += 1;
    }
    assert!(replayed > 0);
}
