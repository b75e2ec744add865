//! DIMACS and PACE `.gr`, with the `t` and `l` lines of the graph counting competition.

use frontis_sdk::Result;

use crate::files::read::draft::Draft;
use crate::files::read::text::limits;
use crate::files::read::text::source::{Source, quoted};

fn content(source: &Source) -> impl Iterator<Item = (u32, &str, Vec<&str>)> {
    let lines = source.lines().filter(|(_, text)| !text.trim_start().starts_with(['c', '#', '%']));
    lines
        .map(|(line, text)| (line, text, text.split_whitespace().collect::<Vec<_>>()))
        .filter(|(.., words)| !words.is_empty())
}

/// `None` if the file does not open with a problem line.
pub fn read(source: &Source) -> Result<Option<Draft>> {
    let mut lines = content(source);
    let Some((header, _, words)) = lines.next() else { return Ok(None) };
    let ["p", _, vertices, edges] = words[..] else { return Ok(None) };
    let size = |text: &str, what: &str, limit: usize| match text.parse() {
        Ok(count) if count <= limit => Ok(count),
        _ if text.bytes().all(|byte| byte.is_ascii_digit()) => {
            Err(source.error(header, format!("{text} {what} are more than the limit of {limit}")))
        }
        _ => Err(source.error(header, format!("{} is not a number of {what}", quoted(text)))),
    };
    let (vertices, edges) =
        (size(vertices, "vertices", limits::VERTICES)?, size(edges, "edges", limits::EDGES)?);

    let mut draft = Draft::new(&source.name);
    let mut weights = Vec::new();
    for (line, text, words) in lines {
        let vertex = |id: &str| match id.parse::<u32>() {
            Ok(number) if (1..=vertices).contains(&(number as usize)) => Ok(number - 1),
            _ => {
                Err(source.error(line, format!("vertex {} is not a number from 1 to {vertices}", quoted(id))))
            }
        };
        let mut property =
            |name: &str, value: String| match draft.properties.iter().any(|[own, _]| own == name) {
                true => Err(source.error(line, format!("a second `{}` line", words[0]))),
                false => {
                    draft.properties.push([name.to_owned(), value]);
                    Ok(())
                }
            };
        match words[..] {
            ["t", from, to] => {
                property("from", (vertex(from)? + 1).to_string())?;
                property("to", (vertex(to)? + 1).to_string())?;
            }
            ["l", most] if most.parse::<usize>().is_ok() => property("max-edges", most.to_owned())?,
            ["n", id, weight] => weights.push((vertex(id)?, line, weight)),
            ["e" | "a", from, to, ref length @ ..] | [from, to, ref length @ ..]
                if length.len() <= 1 && !from.starts_with(char::is_alphabetic) =>
            {
                let row = draft.add_edge([vertex(from)?, vertex(to)?], line)?;
                draft.is_arc.push(words[0] == "a");
                length
                    .iter()
                    .try_for_each(|length| draft.edge_columns.set_named("length", row, length, line))?;
            }
            _ => {
                return Err(
                    source.error(line, format!("{} is no edge, and no `t`, `l` or `n` line", quoted(text)))
                );
            }
        }
    }
    if draft.ends.len() != edges {
        let cause = format!("the `p` line announces {edges} edges, but the file has {}", draft.ends.len());
        return Err(source.error(header, cause));
    }
    for id in 1..=vertices {
        draft.declare(&id.to_string(), 0)?;
    }
    if !weights.is_empty() {
        let mut is_weighed = vec![false; vertices];
        weights.iter().for_each(|&(vertex, ..)| is_weighed[vertex as usize] = true);
        weights.extend(
            (0..vertices as u32)
                .filter(|&vertex| !is_weighed[vertex as usize])
                .map(|vertex| (vertex, 0, "1")),
        );
    }
    weights.sort_unstable();
    for (vertex, line, weight) in weights {
        draft.vertex_columns.set_named("weight", vertex as usize, weight, line)?;
    }
    Ok(Some(draft))
}
