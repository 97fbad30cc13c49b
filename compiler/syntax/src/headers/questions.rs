//! Questions about C++ types, and how a C++ compiler is made to answer many at once.
//!
//! Each question is a template, so one that is ill-formed mostly just has no answer. An answer is a type, taken
//! apart into the wrappers of [`HELPERS`]. It reaches us as the `__PRETTY_FUNCTION__` of an instance, which is
//! found among the bytes of the object file.

use crate::collections::{Map, Set};
use std::fmt::Write;

/// The answers by the text of their questions. `None` where the compiler has none.
pub type Answers = Map<String, Option<String>>;

/// The name that `#line` gives the questions. The first is on line 1.
pub const FILE: &str = "moot-question";

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Question {
    /// The declarations of the program's own types that it needs, in an order that C++ accepts.
    pub declarations: Vec<String>,
    pub kind: Kind,
    /// In an expression, `moot_value<D, T>()` is a value of the type `T`.
    pub text: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Which type is the one that the text names?
    Type,
    /// What is the type of the expression? A reference says that it is an lvalue.
    Expression,
    /// Is the name declared outside all namespaces? The answer is any type.
    Name,
    /// With which arguments does the expression call the `moot_callback<N>` in it? The answer is a function type.
    Callback,
}

const HELPERS: &str = r"
template <int N, class T> struct moot_tag;
template <class T> struct moot_pointer;
template <class T> struct moot_reference;
template <class T> struct moot_const;
template <class T> struct moot_volatile;
template <class T, unsigned long long N> struct moot_array;
template <class R, class... A> struct moot_function;
template <class T> struct moot_leaf;
template <class T> struct moot_shape { typedef moot_leaf<T> type; };
template <class T> using moot_of = typename moot_shape<T>::type;
template <class T> struct moot_shape<T *> { typedef moot_pointer<moot_of<T>> type; };
template <class T> struct moot_shape<T &> { typedef moot_reference<moot_of<T>> type; };
template <class T> struct moot_shape<T &&> : moot_shape<T> {};
template <class T> struct moot_shape<const T> { typedef moot_const<moot_of<T>> type; };
template <class T> struct moot_shape<volatile T> { typedef moot_volatile<moot_of<T>> type; };
template <class T> struct moot_shape<const volatile T> { typedef moot_const<moot_of<volatile T>> type; };
template <class T, __SIZE_TYPE__ N> struct moot_shape<T[N]> { typedef moot_array<moot_of<T>, N> type; };
template <class T, __SIZE_TYPE__ N> struct moot_shape<const T[N]> { typedef moot_array<moot_of<const T>, N> type; };
template <class R, class... A> struct moot_shape<R(A...)> { typedef moot_function<moot_of<R>, moot_of<A>...> type; };
template <class R, class... A> struct moot_shape<R(A...) noexcept> : moot_shape<R(A...)> {};
template <class T> __attribute__((used)) const char *moot_answer() { return __PRETTY_FUNCTION__; }
template <int N, class T> const char *moot_tell(moot_shape<T> *) { return moot_answer<moot_tag<N, moot_of<T>>>(); }
template <int N> const char *moot_tell(void *) { return 0; }
template <class D, class T> T moot_value();
template <class D, class T> T &&moot_keep(T &&);
template <class D, class T> auto moot_begin(T &&range) -> decltype(range.begin());
template <class D, class T, class... None> auto moot_begin(T &&range, None...) -> decltype(begin(range));
template <class T> T moot_copy(T);
template <class T, class R = decltype(moot_copy(moot_value<T, T>().eval()))>
auto moot_evaluated(T &&lazy) -> decltype(moot_copy<R>(lazy));
template <class R, class... A> using moot_address = R (*)(A...);
struct moot_anything { template <class T> operator T() const; };
template <int N> struct moot_callback {
  template <class... A> moot_anything operator()(A &&...) const {
    moot_tell<N>((moot_shape<void(A...)> *)0);
    return {};
  }
  template <class R, class... A> operator moot_address<R, A...>() const {
    moot_tell<N>((moot_shape<void(A...)> *)0);
    return 0;
  }
};
";

impl Question {
    /// Tells it from every other question about the same headers, on one line.
    pub fn key(&self) -> String {
        format!("{} {} {}", self.kind as u8, self.text, self.declarations.join(" "))
    }
}

/// The C++ that asks the questions. `preface` includes the headers.
pub fn source(preface: &str, questions: &[&Question]) -> String {
    let (mut text, mut seen) = (format!("{preface}#line 1 \"moot-helpers\"{HELPERS}"), Set::default());
    for (at, Question { declarations, kind, text: asked }) in questions.iter().enumerate() {
        _ = writeln!(text, "#line {} \"{FILE}\"", at + 1);
        for declaration in declarations.iter().filter(|declaration| seen.insert(*declaration)) {
            _ = write!(text, "{declaration} ");
        }
        _ = write!(text, "namespace moot_question_{at} {{ ");
        let asked = asked.replace("moot_callback<N>", &format!("moot_callback<{at}>"));
        let ty = match kind {
            Kind::Type => asked,
            Kind::Expression => format!("decltype(({asked}))"),
            Kind::Name => {
                _ = write!(text, "using ::{asked}; ");
                "int".into()
            }
            Kind::Callback => {
                _ = writeln!(text, "typedef void D; void moot_ask() {{ {asked}; }} }}");
                continue;
            }
        };
        _ = writeln!(
            text,
            "template <class D> moot_shape<{ty}> *moot_ask(int); template <class D> void *moot_ask(long); \
             const char *moot_told = moot_tell<{at}>((decltype(moot_ask<void>(0)))0); }}"
        );
    }
    text
}

/// The answer to each of so many questions, from the object file that their [`source`] compiles to.
pub fn answers(object: &[u8], count: usize) -> Vec<Option<String>> {
    let (mut answers, mut disputed) = (vec![None; count], Vec::new());
    let texts = object.split(|&byte| byte == 0).filter(|text| text.ends_with(b")") || text.ends_with(b"]"));
    for text in texts.map(String::from_utf8_lossy) {
        let Some((number, answer)) = text
            .split_once("moot_tag<")
            .and_then(|(_, rest)| arguments(rest).try_into().ok())
            .map(|[a, b]: [&str; 2]| (a, b))
        else {
            continue;
        };
        if let Some((at, slot)) = number.parse().ok().and_then(|at: usize| Some((at, answers.get_mut(at)?)))
            && slot.replace(answer.to_string()).is_some_and(|earlier| plain(&earlier) != plain(answer))
        {
            disputed.push(at);
        }
    }
    disputed.into_iter().for_each(|at| answers[at] = None);
    answers
}

/// An answer's types without their wrappers.
fn plain(answer: &str) -> String {
    answer.replace("moot_reference", "").replace("moot_const", "").replace(['<', '>', ' '], "")
}

/// The template arguments that `text` starts with, just after their `<`.
pub fn arguments(text: &str) -> Vec<&str> {
    let (mut found, mut depth, mut start) = (Vec::new(), 0, 0);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'<' | b'(' | b'[' | b'{' => depth += 1,
            b',' | b'>' if depth == 0 => {
                found.push(text[start..at].trim());
                start = at + 1;
                if byte == b'>' {
                    break;
                }
            }
            b'>' | b')' | b']' | b'}' => depth -= 1,
            _ => {}
        }
    }
    found
}
