//! Only the shapes, which is quicker to build and to profile: `shapes [GROUP | PART OF A NAME]`.

use dcbor_serde_bench::shapes;
use dcbor_serde_bench::timing::Effort;

fn main() {
    shapes::print(&shapes::run(
        Effort { rounds: 11, ..Effort::FULL },
        std::env::args().nth(1).as_deref(),
    ));
}
