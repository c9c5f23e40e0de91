//! Every question, one a file. The list at the end is all that has to know of a new one.

use serde::{Deserialize, Serialize};

use crate::asking::Question;

/// Something that can deal with a question of any type.
pub(crate) trait Respond {
    fn respond<Q: Question>(self, question: Q);
}

macro_rules! questions {
    ($($file:ident::$question:ident),* $(,)?) => {
        $(
            mod $file;
            pub use $file::*;

            impl From<$question> for AnyQuestion {
                fn from(question: $question) -> Self {
                    Self::$question(Box::new(question))
                }
            }
        )*

        /// A question on its way to a worker.
        #[derive(Clone, Debug, Serialize, Deserialize)]
        pub enum AnyQuestion {
            $($question(Box<$question>)),*
        }

        impl AnyQuestion {
            pub(crate) fn hand_to(self, responder: impl Respond) {
                match self {
                    $(Self::$question(question) => responder.respond(*question)),*
                }
            }
        }
    };
}

questions! {
    advance::Advance,
    awareness::Awareness,
    check::Check,
    cover::Cover,
    encode_picture::EncodePicture,
    expected_time::ExpectedTime,
    export::Export,
    export_run::ExportRun,
    guide::Guide,
    judge::Judge,
    read_file::ReadFile,
    read_lesson::ReadLesson,
    sample::Sample,
    sizes::Sizes,
    stability::Stability,
}
