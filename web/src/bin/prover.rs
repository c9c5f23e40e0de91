//! The worker for proofs.

#[path = "../answering.rs"]
mod answering;

fn main() {
    answering::serve::<starling_lab::questions::ProverQuestion>();
}
