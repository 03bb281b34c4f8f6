//! The names that settings go by.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::internal::notation) enum Key {
    Axiom,
    /// What Houdini and Cinema 4D call the axiom.
    Premise,
    Rules,
    Steps,
    Angle,
    LeftAngle,
    RightAngle,
    Length,
    LengthFactor,
    AngleScale,
    Thickness,
    ThicknessScale,
    Gravity,
    RandomStep,
    RandomAngle,
    Seed,
    Ignore,
    Consider,
    /// The letters that draw.
    Draws,
    /// A title or a list of the symbols, which is for the reader alone.
    Caption,
}

/// Each key with its names, in lower case and without [`FILLERS`], separated by commas.
const NAMES: &[(Key, &str)] = &[
    (
        Key::Axiom,
        "axiom,axiome,axioma,assioma,аксиома,公理,ω,w,omega,start,starting,start symbol,starting symbol,start word,\
         startwort,initiator,initial,initial state,initial word,initial axiom,seed,sentence",
    ),
    (Key::Premise, "premise"),
    (
        Key::Rules,
        "rule,rules,rule set,ruleset,production,productions,production rule,production rules,replacement rule,\
         replacement rules,replacements,rewrite rule,rewrite rules,rewriting rule,rewriting rules,substitution rules,\
         generator,regel,regeln,règle,règles,regla,reglas,regra,regras,правило,правила,规则",
    ),
    (
        Key::Steps,
        "n,order,iterations,iteration,iter,iters,generations,generation,gens,gen,depth,level,levels,steps,recursions,\
         recursion,recursion depth,recursion level,derivation length,derivations,growth,repetitions,iterationen,itérations,\
         iteraciones",
    ),
    (
        Key::Angle,
        "angle,ang,δ,∂,delta,θ,theta,α,φ,turn,turn angle,turning angle,rotation,rotation angle,angle increment,\
         branch angle,branching angle,delta angle,winkel,ángulo,angulo,ângulo,angolo,угол,角度",
    ),
    (Key::LeftAngle, "left angle"),
    (Key::RightAngle, "right angle"),
    (Key::Length, "length,len,step,step length,step size,segment length,line length,distance"),
    (Key::LengthFactor, "length factor,length scale,length scale factor,line length scale factor,step size scale"),
    (Key::AngleScale, "angle scale"),
    (Key::Thickness, "thickness"),
    (Key::ThicknessScale, "thickness scale"),
    (Key::Gravity, "gravity"),
    (Key::RandomStep, "randomize step"),
    (Key::RandomAngle, "randomize angle"),
    (Key::Seed, "seed,random seed"),
    (Key::Ignore, "ignore,context ignore"),
    (Key::Consider, "consider"),
    (Key::Draws, "draw,draws,draw chars,draw symbols,drawing symbols"),
    (Key::Caption, "variables,constants,alphabet,symbols,name,title"),
];

/// Words that add nothing to a name, in prose or in a program.
const FILLERS: &str = "the,an,and,with,number,num,of,default,max,count,deg,degrees,string,str,lsystem,lsys,let,const,\
                       var,val,int,float,double,final,static,private,public,local,self,this,new,set,add,put,push,append";

/// Words that make another thing of the name beside them, as in `start angle`.
const QUALIFIERS: &str = "start,starting,initial,init,heading,current,random,jitter,variation,variance,offset,min,\
                          leaf,roll,pitch,view,camera,light,color,colour";

fn lists(list: &str, word: &str) -> bool {
    list.split(',').any(|listed| listed == word)
}

pub(super) fn is_qualifier(word: &str) -> bool {
    lists(QUALIFIERS, word)
}

/// The words of `turnAngle`, `turn_angle` or `rule2`, in lower case.
fn words_of(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for ch in name.chars() {
        if ch.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.push(if ch.is_alphabetic() || ch == '∂' { ch } else { ' ' });
        previous = ch;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// The keys that go by a name. `seed` names two keys, and its value tells which is meant.
pub(super) fn named(name: &str) -> Vec<Key> {
    let mut words = words_of(name);
    words.retain(|word| !lists(FILLERS, word));
    // In `nGenerations` the `n` is "number of".
    let skipped = usize::from(words.len() > 1 && words[0] == "n");
    let name = words[skipped..].join(" ");
    NAMES.iter().filter(|(_, names)| lists(names, &name)).map(|&(key, _)| key).collect()
}

/// The key that a name in a program, such as `koch_axiom`, hints at.
pub(super) fn hinted(name: &str) -> Option<Key> {
    let hints = [
        (Key::Axiom, "axiom"),
        (Key::Rules, "rule,rules"),
        (Key::Steps, "iterations,generations"),
        (Key::Angle, "angle"),
    ];
    let words = words_of(name);
    let (key, _) = hints.into_iter().find(|(_, hints)| words.iter().any(|word| lists(hints, word)))?;
    words.iter().all(|word| !is_qualifier(word)).then_some(key)
}
