//! The limits that keep any input from exhausting time, memory or the stack. `docs/language.md`
//! lists them for users.

use std::cell::Cell;
use std::{panic, thread};

/// Bytes in one source file, before and after its macros are expanded.
pub const FILE_BYTES: usize = 64 << 20;
/// Levels in one declaration's syntax tree. A sum of n terms has n levels.
pub const NESTING: u32 = 20_000;
/// Files that include one another in a chain, and macro arguments nested in one another.
pub const INCLUDE_DEPTH: usize = 1_000;
/// Tokens that the macros of one file may produce, intermediate results included.
pub const MACRO_TOKENS: usize = 2_000_000;

/// The `#include`s as text that one file can afford.
pub const PASTED_FILES: usize = 2000;
/// Batches of questions to the C++ compiler, each of which needs the answers to the last.
pub const QUESTION_ROUNDS: usize = 40;
/// Deferred statements in force at one place. Each way out runs them all.
pub const DEFERRED: u32 = 500;
/// Errors and warnings that one run reports.
pub const DIAGNOSTICS: usize = 200;
/// Types nested in one type, through pointers, arrays and replacements.
pub const TYPE_DEPTH: u16 = 512;
/// Instances of generic structs.
pub const STRUCT_INSTANCES: usize = 100_000;
/// Elements that designated initialisers may skip in one array.
pub const SKIPPED_ELEMENTS: u64 = 1 << 20;
/// Steps spent on running one constant, and all of a program's. The C++ compiler computes what takes more.
pub const CONSTANT_STEPS: usize = 300_000;
pub const ALL_CONSTANT_STEPS: usize = 10 * CONSTANT_STEPS;

/// Instances of generic functions, in a program that declares so many structs.
pub fn function_instances(structs: usize) -> usize {
    200_000 + 200 * structs
}

/// Bytes of functions that are typed, where every instance and every repeat for inference counts.
pub fn typed_bytes(expressions: usize, structs: usize) -> usize {
    20_000_000 + 200 * expressions + 100_000 * structs
}

/// Address space for each of the compiler's threads. Only the pages in use take memory.
const STACK_BYTES: usize = 512 << 20;

thread_local! {
    static STACK_BASE: Cell<usize> = const { Cell::new(0) };
}

/// Runs `work` on a stack that holds any recursion within the limits.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| {
        let spawned = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
            STACK_BASE.set(stack_position());
            work()
        });
        let worker = spawned.expect("the system refused a thread for the MOOT compiler");
        worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}

/// Whether recursion that no count bounds, such as through declarations that need one another, must
/// stop. What remains holds one more declaration of the greatest nesting.
pub fn stack_is_low() -> bool {
    let base = STACK_BASE.get();
    base != 0 && base.abs_diff(stack_position()) > STACK_BYTES / 2
}

#[inline(never)]
fn stack_position() -> usize {
    let marker = 0u8;
    std::hint::black_box(&marker) as *const u8 as usize
}

/// The different values for which one function's holes may be bound.
pub const BOUND_VALUES: usize = 1_000;
/// The holes that one function may bind.
pub const BOUND_HOLES: usize = 32;
/// The elements of an array that a lambda captures as a copy.
pub const CAPTURED_ELEMENTS: u64 = 256;
/// The combinations of members that one call chooses among at run time.
pub const DISPATCHED: usize = 50_000;
