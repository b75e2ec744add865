//! Small plugins about measures and parts. `budget` bounds any measure. `share`, `splits` and `spread`
//! follow the parts that another constraint makes.

mod budget;
mod share;
mod splits;
mod spread;

frontis_sdk::export!(budget::Bounded as budget: budgets, arcs);
frontis_sdk::export!(share::Share as share: follows_parts, model, arcs; share::Meeting: follows_parts, model);
frontis_sdk::export!(measure splits::Splits as splits: follows_parts, model, arcs);
frontis_sdk::export!(measure spread::Spread as spread: follows_parts, model, arcs);
