//! A model that is read and then written reads back with the same outline and attributes.
#![no_main]

use wf2powl_model::Model;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(model) = Model::from_json(bytes) {
        let again = Model::from_json(model.to_json().as_bytes()).expect("our own file");
        assert_eq!(again.to_string(), model.to_string());
        assert_eq!(again.metadata(), model.metadata());
        let pairs = again.root().descendants().zip(model.root().descendants());
        pairs.for_each(|(a, b)| assert_eq!(a.attributes(), b.attributes()));
    }
});
