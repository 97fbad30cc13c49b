use super::solver::{Problems, Verdict};
use super::{analyse_text, hierarchy, random};
use crate::Program;
use fastrand::Rng;
use moot_checker::solver::{Bound, Level, MatchingRelation, Memos, Order};
use moot_checker::types::TypeId;

/// Runs `test` on random programs. `MOOT_SEEDS=1000..2000` tries others.
fn on_random_programs(count: u64, mut test: impl FnMut(&mut Rng, Program, &str)) {
    let asked = std::env::var("MOOT_SEEDS").ok();
    let asked = asked.as_deref().and_then(|it| it.split_once(".."));
    for seed in asked.map_or(0..count, |(start, end)| start.parse().unwrap()..end.parse().unwrap()) {
        let text = format!("// seed {seed}\n{}", random::declarations(seed));
        let program = analyse_text(&text);
        assert!(!program.has_errors(), "{text}{}", program.render(crate::Format::Plain));
        test(&mut Rng::with_seed(seed), program, &text);
    }
}

/// Leaves out the many built-in types that the programs never name.
fn is_used(program: &Program, text: &str, ty: TypeId) -> bool {
    let shown = program.model.types.show(ty);
    text.contains(shown.trim_end_matches('*'))
        || shown.contains(['<', '[', '(', '_']) && shown.contains(['S', 'G', 'I'])
}

#[test]
fn the_hierarchy_is_the_greatest_simulation_and_a_preorder() {
    let (mut related, mut bounded) = (0, 0);
    on_random_programs(150, |rng, mut program, text| {
        let mut roots = program.model.hierarchy.relevant.clone();
        roots.retain(|&it| is_used(&program, text, it));
        roots.push(moot_checker::types::Types::ANY);
        let written = hierarchy::Written::of(&mut program);
        let (types, fast) = (&mut program.model.types, &mut program.model.hierarchy);
        let universe = hierarchy::universe(types, &fast.operations, &roots);
        let naive = hierarchy::greatest_simulation(types, &fast.operations, &written, &universe);
        let has_bounds = |ty| written.bounds.get(&ty).is_some_and(|bounds| !bounds.is_empty());
        // Answers are remembered, so the order of the questions must not matter.
        let mut pairs: Vec<_> =
            universe.iter().flat_map(|&s| universe.iter().map(move |&t| (s, t))).collect();
        rng.shuffle(&mut pairs);
        for (s, t) in pairs {
            let holds = fast.subsumes(types, t, s);
            assert_eq!(holds, naive.contains(&(s, t)), "{} below {}\n{text}", types.show(s), types.show(t));
            related += usize::from(holds && s != t && types.as_record(t).is_some());
            bounded += usize::from(holds && has_bounds(t) && types.as_record(s).is_some());
        }
        // A protocol has its bounds' operations for itself, while a type below it may only inherit them.
        for &(s, t) in naive.iter().filter(|(_, t)| !has_bounds(*t)) {
            for &(_, u) in naive.range((t, TypeId(0))..(TypeId(t.0 + 1), TypeId(0))) {
                let shown = [s, t, u].map(|it| types.show(it));
                assert!(naive.contains(&(s, u)), "not transitive: {shown:?}\n{text}");
            }
        }
        for &t in &roots {
            let indexed = fast.below(types, t);
            assert!(
                roots.iter().all(|s| indexed.contains(s) == naive.contains(&(*s, t))),
                "below {}\n{text}",
                types.show(t)
            );
        }
    });
    assert!(related > 100, "the programs relate too few structs to test much: {related}");
    assert!(bounded > 100, "too few structs are below a protocol with bounds: {bounded}");
}

#[test]
fn symbolic_flow_is_naive_flow() {
    let mut narrowed = 0;
    on_random_programs(150, |rng, mut program, text| {
        let relevant = program.model.hierarchy.relevant.clone();
        let used: Vec<TypeId> = relevant.iter().copied().filter(|&it| is_used(&program, text, it)).collect();
        let fields =
            random::FIELDS.iter().filter_map(|it| program.symbols.find(it)).map(MatchingRelation::Field);
        let relations: Vec<MatchingRelation> = fields.chain([MatchingRelation::Pointee]).collect();
        let (model, mut memos) = (&mut program.model, Memos::default());
        let order = &mut Order::new(&mut model.types, &mut model.hierarchy, &mut memos);
        let set = |order: &mut Order, bound| -> Vec<TypeId> {
            relevant.iter().copied().filter(|&it| order.contains(bound, it)).collect()
        };
        let closure = |order: &mut Order, members: &[TypeId]| -> Vec<TypeId> {
            relevant
                .iter()
                .copied()
                .filter(|&it| members.iter().any(|&member| order.subsumes(member, it)))
                .collect()
        };
        for _ in 0..40 {
            let [owner, part] = [(); 2].map(|()| match rng.u8(..8) {
                0..2 => Bound::ANY,
                2 => Bound::Exactly(used[rng.usize(..used.len())]),
                _ => {
                    order.below_any_of((0..rng.usize(1..8)).map(|_| used[rng.usize(..used.len())]).collect())
                }
            });
            let (owners, parts) = (set(order, owner), set(order, part));
            let meet = order.meet(owner, part);
            assert_eq!(
                set(order, meet),
                owners.iter().copied().filter(|it| parts.contains(it)).collect::<Vec<_>>(),
                "{text}"
            );

            let relation = relations[rng.usize(..relations.len())];
            let pairs = owners.iter().filter_map(|&it| Some((it, relation.part_of(order.types, it)?)));
            let pairs: Vec<_> = pairs.collect();
            let (kept, reached): (Vec<_>, Vec<_>) =
                pairs.into_iter().filter(|it| order.contains(part, it.1)).unzip();
            let symbolic = order.flow_function(relation, owner, part);
            // An antichain stands for all below its members, so the two agree up to that closure.
            for (bound, naive) in [(symbolic.0, &kept), (symbolic.1, &reached)] {
                let members = order.members(bound);
                assert_eq!(closure(order, &members), closure(order, naive), "{relation:?}\n{text}");
                assert!(naive.iter().all(|&it| order.contains(bound, it)), "{relation:?}\n{text}");
            }
            narrowed += usize::from(!kept.is_empty() && kept.len() < owners.len());
        }
    });
    assert!(narrowed > 500, "too few flows narrowed anything: {narrowed}");
}

#[test]
fn the_solver_finds_what_trying_every_typing_finds() {
    let (mut narrowed, mut ambiguous, mut with_equivalents, mut inexact) = (0, 0, 0, 0);
    on_random_programs(300, |rng, program, text| {
        let mut problems = Problems::over(program);
        let has_equivalents = problems.has_equivalent_structs();
        for _ in 0..40 {
            problems.next(rng);
            let (naive, mut posed) = (problems.solve_naively(), problems.problem.pose());
            problems.problem.solve(&mut posed, Level::All);
            let variables = problems.variables();
            let found = match posed.findings.faults.first().map(|fault| fault.code) {
                None => Verdict::Types(variables.iter().map(|(at, _)| posed.chosen[at]).collect()),
                Some(crate::Code::Ambiguous) => Verdict::Ambiguous,
                Some(_) => Verdict::Inconsistent,
            };
            // Where no typing is valid the solver may still choose, and leave the fault for the walk to word.
            let agrees = found == naive || naive == Verdict::Inconsistent;
            // An antichain cannot tell equivalent types apart, so the solver may take either, or fail.
            (with_equivalents, inexact) =
                (with_equivalents + usize::from(has_equivalents), inexact + usize::from(!agrees));
            let (nodes, constraints) = (&problems.problem.nodes, &problems.problem.constraints);
            assert!(
                agrees || has_equivalents,
                "{found:?}, not {naive:?}\n{nodes:?}\n{constraints:?}\n{text}"
            );
            let declared = Verdict::Types(variables.iter().map(|&(_, ty)| ty).collect());
            narrowed += usize::from(matches!(naive, Verdict::Types(_)) && naive != declared);
            ambiguous += usize::from(naive == Verdict::Ambiguous);
        }
    });
    assert!(inexact * 50 < with_equivalents, "{inexact} of {with_equivalents} differ");
    assert!(narrowed > 1000 && ambiguous > 100, "too few problems are of interest: {narrowed}, {ambiguous}");
}
