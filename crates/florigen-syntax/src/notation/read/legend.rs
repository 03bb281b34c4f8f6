//! What a text says that its symbols do: `F and G both mean "draw forward"`, `+ : turn right 60°`, `^ => rotate(60)`.

use super::numbers::quantity;
use super::words::LOOKAHEAD;
use crate::notation::text::Text;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::internal::notation) enum Action {
    Draw,
    /// It goes forward, and the text does not say whether it draws.
    Forward,
    Move,
    Nothing,
    Turn {
        is_left: Option<bool>,
        degrees: Option<f64>,
    },
    /// It does what `[`, `]` or `|` does here.
    Usual,
    Unknown,
}

pub(in crate::internal::notation) struct Meaning<'a> {
    pub whole: Text<'a>,
    pub symbols: Vec<char>,
    pub action: Action,
    /// Whether it says more than the action does, as in "draw forward and halve the length".
    pub says_more: bool,
}

/// What may stand between the symbols and what they do.
const LINKS: [&str; 22] = [
    "both",
    "each",
    "all",
    "means",
    "mean",
    "stands for",
    "stand for",
    "represents",
    "represent",
    "is",
    "are",
    "to",
    "-->",
    "->",
    "=>",
    "→",
    ":",
    "=",
    "- ",
    "| ",
    "\"",
    "'",
];
/// How a description starts.
const VERBS: [&str; 21] = [
    "draw", "move", "go ", "goes", "forward", "step ", "walk", "line", "jump", "turn", "rotate", "left", "right",
    "push", "pop", "save", "restore", "do no", "does no", "nothing", "ignore",
];
const WITHOUT_DRAWING: [&str; 7] = ["without", "no draw", "no line", "not draw", "n't draw", "pen up", "jump"];
/// The words in which a plain action is told, without their plurals and without the verbs' third persons.
const PLAIN_WORDS: &str = "a,an,the,one,and,by,of,to,on,off,onto,from,with,while,without,no,not,t,doesn,don,it,d,do,doe,\
    draw,drawing,move,moving,go,goe,walk,jump,forward,ahead,step,line,segment,unit,length,pen,up,down,turn,rotate,left,\
    right,around,angle,degree,deg,clockwise,counter,counterclockwise,anti,anticlockwise,push,pushe,pop,save,restore,\
    position,state,stack,current,turtle,heading,direction,orientation,nothing,ignore,δ,θ,π,pi,s";

/// One symbol, perhaps in quotes, and what follows.
fn symbol(text: Text<'_>) -> Option<(char, Text<'_>)> {
    let is_quoted = matches!(text.at(0), Some('"' | '\'')) && text.at(2) == text.at(0);
    let (symbol, rest) = if is_quoted { (text.at(1)?, text.from(3)) } else { (text.at(0)?, text.from(1)) };
    let is_alone = rest.at(0).is_none_or(|next| !next.is_alphanumeric());
    (is_alone && !symbol.is_whitespace() && !",.:;\"(".contains(symbol)).then_some((symbol, rest))
}

/// The symbols that a text starts with, and the text from where it describes them.
fn opening(text: Text<'_>) -> Option<(Vec<char>, Text<'_>)> {
    let (first, mut rest) = symbol(text)?;
    let mut symbols = vec![first];
    loop {
        let (comma, after) = rest.take(|ch| ", /".contains(ch));
        let joined = after.after_word("and").or(after.after_word("or")).map(Text::trim_start);
        let is_listed = joined.is_some() || !comma.trim().is_empty();
        let Some((next, after)) = symbol(joined.unwrap_or(after)).filter(|_| is_listed) else { break };
        symbols.push(next);
        rest = after;
    }
    let mut is_linked = false;
    rest = rest.trim_start();
    while let Some(after) = LINKS.iter().find_map(|link| rest.after_word(link)) {
        is_linked = true;
        rest = after.trim_start();
    }
    let verb = rest.take(char::is_alphabetic).0.string();
    // In "a line" and "1 step" nothing is a symbol.
    let is_subject = is_linked || verb.ends_with('s') || !"aAI".contains(first) && !first.is_numeric();
    (is_subject && VERBS.iter().any(|verb| rest.after(verb).is_some())).then_some((symbols, rest))
}

/// The meaning that the rest of a line starts with, and what follows it.
pub(super) fn read(line: Text<'_>) -> Option<(Meaning<'_>, Text<'_>)> {
    let near = line.before(LOOKAHEAD);
    let (symbols, rest) = opening(near)?;
    let ends = |index: &usize| {
        let is_after_space = rest.at(index - 1) == Some(' ');
        rest.from(*index).after(". ").is_some() || is_after_space && opening(rest.from(*index)).is_some()
    };
    let description = rest.before((1..rest.len()).find(ends).unwrap_or(rest.len()));
    let whole = line.before(near.len() - rest.len() + description.len());
    let action = action(description);
    let meaning = Meaning { whole: whole.trim(), symbols, action, says_more: says_more(description, action) };
    Some((meaning, line.from(whole.len())))
}

fn says_more(description: Text<'_>, action: Action) -> bool {
    let lower = description.string().to_lowercase();
    let words = || lower.split(|ch: char| !ch.is_alphabetic()).filter(|word| !word.is_empty());
    let is_plain =
        |word: &str| PLAIN_WORDS.split(',').any(|plain| word == plain || word.strip_suffix('s') == Some(plain));
    let goes_forward = matches!(action, Action::Draw | Action::Forward | Action::Move);
    let has_turn_or_number = words().any(|word| word.starts_with("turn") || word.starts_with("rotate"))
        || lower.split(|ch: char| !ch.is_ascii_digit()).any(|number| !matches!(number, "" | "1"));
    !words().all(is_plain) || goes_forward && has_turn_or_number
}

fn action(description: Text<'_>) -> Action {
    let words = description.normal();
    let has = |wanted: &[&str]| wanted.iter().any(|word| words.contains(word));
    let starts = |wanted: &[&str]| wanted.iter().any(|word| words.starts_with(word));
    let goes_forward = starts(&["draw", "move", "go ", "goes", "forward", "step ", "walk", "line"]);
    let turns = has(&["turn ", "turns ", "rotate"]) && !has(&["return"]) || starts(&["left", "right", "turn"]);
    if starts(&["rotatex", "rotatey"]) || has(&["axis"]) {
        Action::Unknown
    } else if has(&["around", "180"]) {
        Action::Usual
    } else if turns && !goes_forward {
        let is_left = has(&["left", "counter", "anti"]);
        let is_right = has(&["right", "clockwise"]);
        let (before, number) = description.take(|ch| !ch.is_ascii_digit() && ch != 'π');
        // In `rotate(-60)` the sign gives the way, and "rotate by 60°" gives none.
        let by_sign = before.find("(").map(|_| before.chars().last() != Some('-'));
        let degrees = quantity(number).map(|(angle, _)| angle.value);
        Action::Turn { is_left: (is_left || is_right).then_some(is_left).or(degrees.and(by_sign)), degrees }
    } else if starts(&["push", "pop", "save", "restore"]) {
        Action::Usual
    } else if starts(&["do no", "does no", "nothing", "ignore", "draws nothing", "draw nothing"]) {
        Action::Nothing
    } else if has(&WITHOUT_DRAWING) {
        Action::Move
    } else if has(&["draw", "line"]) {
        Action::Draw
    } else {
        Action::Forward
    }
}
